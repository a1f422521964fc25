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

TEST(Scala, AnythingMayFollowAPitch) {
  const double fifth = std::log2(1.5);
  EXPECT_THAT(parse_scala("d\n5\n3/2(fifth)\n701.955c\n701.955, G\n3 / 2 5th\n2;octave", "x.scl"),
              ::testing::Pointwise(::testing::DoubleNear(1e-6), std::vector{fifth, fifth, fifth, fifth, 1.0}));
}

TEST(Scala, AKeyboardMappingChoosesAndTunesTheDegrees) {
  const std::vector<double> just = parse_scala("d\n3\n5/4\n3/2\n2/1", "x.scl");
  const auto hz = [&](const std::string& text) { return parse_keyboard(text, "x.kbm", just); };
  const auto are = [](const std::vector<double>& wanted) {
    return ::testing::Pointwise(::testing::DoubleNear(1e-9), wanted);
  };
  EXPECT_THAT(hz("! four keys to the octave\n4\n58\n65\n60\n63\n300.0 Hz\n3\n0\nx\n1\n2\n"),
              are({125, 150, 200, 250, 300, 400}));
  EXPECT_THAT(hz("0\n59\n62\n60\n60\n200\n0\n"), are({150, 200, 250, 300}));
  EXPECT_THAT(error_of([&] { hz("2\n0\n9\n0\n1\n440\n3\n0\nx"); }),
              HasSubstr("reference key, 1, is one that it leaves out"));
  EXPECT_THAT(error_of([&] { hz("2\n0\n9\n0\n1\n440,5\n3"); }),
              HasSubstr("x.kbm:6: \"440,5\" should be the reference frequency"));
}

}  // namespace
}  // namespace sonoreel::test
