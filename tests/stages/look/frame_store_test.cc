#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, BarsAreIgnored) {
  const Reading clean = look(70, edit);
  const Reading boxed = look(70, [](int frame, double x, double y) {
    return std::abs(y - 0.5) > 1 / 3.0 ? grey(0) : edit(frame, x, 1.5 * y - 0.25);
  });
  EXPECT_NEAR(boxed.bars.top, 1 / 6.0, 0.01);
  EXPECT_EQ(transitions(boxed), transitions(clean));
  EXPECT_NEAR(boxed.measures[30].colour.luma(), clean.measures[30].colour.luma(), 0.003);
  EXPECT_NEAR(boxed.measures[30].contrast, clean.measures[30].contrast, 0.005);
  EXPECT_NEAR(look(5, [](int, double x, double y) { return std::abs(x - 0.5) > 0.25 ? grey(0.03) : scenery(1, x, y); })
                  .bars.left,
              0.25, 0.01);
  EXPECT_EQ(look(5, [](int, double x, double y) { return grey(std::hypot(x - 0.5, y - 0.5) < 0.05 ? 1 : 0); }).bars.top,
            0);
}

}  // namespace
}  // namespace sonoreel::test
