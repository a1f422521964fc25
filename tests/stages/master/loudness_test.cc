#include "tests/support/sounds.h"

namespace sonoreel::test {
namespace {

TEST(Loudness, AFullScaleSineInBothChannelsIsZero) {
  Block sound(0, 2 * kRate);
  for (int n = 0; n < sound.size(); ++n)
    sound.left()[n] = sound.right()[n] = static_cast<float>(std::sin(kTurn * 997 * n / kRate));
  EXPECT_NEAR(measure_loudness(source_of(sound), Clock(kRate, {0}, sound.size()), Watch()).integrated, 0, 0.05);
}

}  // namespace
}  // namespace sonoreel::test
