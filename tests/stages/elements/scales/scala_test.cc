#include "stages/elements/scales/scala.h"

#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Scala, ReadsWhatItIsGivenAndLocatesFaults) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> wanted(1 + random.below(20));
    std::string text = fmt::format("! file\n{}\n {}\n!\n", random.chance(0.5) ? "" : "12 notes", wanted.size());
    for (double& octaves : wanted) {
      const int top = 1 + random.below(500), bottom = 1 + random.below(500);
      const bool ratio = random.chance(0.5);
      octaves = ratio ? std::log2(1.0 * top / bottom) : (top - 100 + 0.5) / 1200;
      text += (ratio ? fmt::format(" {}/{}", top, bottom) : fmt::format("{}", top - 100 + 0.5)) +
              (random.chance(0.3) ? " remark\n" : "\n");
    }
    ASSERT_THAT(parse_scala(text, "x.scl"), ::testing::Pointwise(::testing::DoubleNear(1e-12), wanted)) << text;
  }
  EXPECT_THAT(error_of([] { parse_scala("name\n2\n3/0\n2/1", "x.scl"); }), HasSubstr("x.scl:3: \"3/0\""));
  EXPECT_THAT(error_of([] { parse_scala("name\n2\n701,955\n2/1", "x.scl"); }), HasSubstr("comma"));
  EXPECT_THAT(error_of([] { parse_scala("name\n3\n3/2", "x.scl"); }), HasSubstr("after 1 of its 3"));
}

}  // namespace
}  // namespace sonoreel::test
