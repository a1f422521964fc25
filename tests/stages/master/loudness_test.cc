#include "tests/support/sounds.h"

namespace sonoreel::test {
namespace {

TEST(Loudness, AFullScaleSineInBothChannelsIsZero) {
  Block sound(0, 2 * kRate);
  for (int n = 0; n < sound.size(); ++n)
    sound.left()[n] = sound.right()[n] = static_cast<float>(std::sin(kTurn * 997 * n / kRate));
  EXPECT_NEAR(measure_loudness(source_of(sound), Clock(kRate, {0}, sound.size()), Watch()).integrated, 0, 0.05);
}

// Cases from EBU Tech 3341 and 3342: 1 kHz at one level after another.
TEST(Loudness, TheGatesAndTheRangeAreTheEbus) {
  const auto measured = [](int rate, std::initializer_list<std::pair<int, double>> seconds_and_levels) {
    Block sound;
    for (const auto& [seconds, level] : seconds_and_levels) {
      const double amplitude = from_db(level);
      for (int n = 0; n < seconds * rate; ++n)
        sound.channels[0].push_back(static_cast<float>(amplitude * std::sin(kTurn * 1000 * n / rate)));
    }
    sound.channels[1] = sound.channels[0];
    return measure_loudness(source_of(sound), Clock(rate, {0}, sound.size()), Watch());
  };
  for (const int rate : {22050, 44100, 96000}) EXPECT_NEAR(measured(rate, {{2, -23}}).integrated, -23, 0.1) << rate;
  EXPECT_NEAR(measured(kRate, {{10, -72}, {10, -36}, {60, -23}, {10, -36}, {10, -72}}).integrated, -23, 0.1);
  EXPECT_NEAR(measured(kRate, {{20, -20}, {20, -30}}).range, 10, 0.1);
  EXPECT_NEAR(measured(kRate, {{20, -50}, {20, -35}, {20, -20}, {20, -35}, {20, -50}}).range, 15, 0.1);
}

}  // namespace
}  // namespace sonoreel::test
