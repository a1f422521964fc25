#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Endless = Workshop;

TEST_F(Endless, TheAccelerandoSpeedsUpAndComesBack) {
  const Block sound = play(
      "layer.l = { type = 'accelerando', layers = 1, rate = 8, speed = 0.25, note = 108, harmonics = 1, decay = 0.01, "
      "attack = 0.0002, window = 'squarish', breadth = 10 }",
      8);
  const std::vector<double> times = rises(sound.channels[0]);
  ASSERT_GT(times.size(), 55);
  for (size_t i = 1; i < times.size(); ++i) {
    const double middle = (times[i] + times[i - 1]) / 2;
    if (std::abs(middle - 4) > 0.35) {
      EXPECT_NEAR(1 / (times[i] - times[i - 1]), 8 * std::exp2(fraction(middle / 4) - 0.5), 0.1) << middle;
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
