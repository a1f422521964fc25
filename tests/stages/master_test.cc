#include "stages/base/random.h"
#include "stages/dsp/peak_meter.h"
#include "stages/master/duck.h"
#include "stages/master/level.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

SoundSource source_of(const Block& sound) {
  return [&sound](Block& block) {
    block.reset(block.start, block.size());
    block.add(sound);
  };
}

Block rendered(const SoundSource& source, int size, int piece) {
  Block whole(0, size);
  Block block;
  for (int64_t index = 0; block.cover(index, piece, size); ++index) {
    source(block);
    whole.add(block);
  }
  return whole;
}

// A tone with bursts of noise far above it.
Block spiky(double seconds, double level) {
  Random random(1);
  Block sound(0, nearest(seconds * kRate));
  for (int n = 0; n < sound.size(); ++n) {
    for (auto& channel : sound.channels)
      channel[n] =
          static_cast<float>(level * (0.1 * std::sin(n * 0.1) + (n % 30000 / 40 == 100 ? random.between(-2, 2) : 0)));
  }
  return sound;
}

TEST(Loudness, AFullScaleSineInBothChannelsIsZero) {
  Block sound(0, 2 * kRate);
  for (int n = 0; n < sound.size(); ++n)
    sound.left()[n] = sound.right()[n] = static_cast<float>(std::sin(kTurn * 997 * n / kRate));
  EXPECT_NEAR(measure_loudness(source_of(sound), Clock(kRate, {0}, sound.size()), Watch()).integrated, 0, 0.05);
}

TEST(Limiter, HoldsTheTruePeakAndLeavesTheRestAlone) {
  const Block sound = spiky(2, 1);
  const SoundSource limited = Limiter{kRate, 2, 0.5}.apply(source_of(sound));
  const Block result = rendered(limited, sound.size(), 65536);
  PeakMeter meter;
  for (int c = 0; c < 2; ++c) meter.add(c, result.channels[c].data(), result.size());
  EXPECT_NEAR(meter.finish(), 0.5, 0.003);
  for (int n = 20000; n < 30000; ++n) ASSERT_EQ(result.channels[0][n], 2 * sound.channels[0][n]);
  EXPECT_EQ(rendered(limited, sound.size(), 1001).channels, result.channels);
}

TEST(Level, ReachesItsTargetFromAnyLevelAndLength) {
  for (const auto& [seconds, level] : {std::pair{3.0, 1.0}, {3.0, 1e-5}, {3.0, 300.0}, {0.2, 1.0}}) {
    const Block sound = spiky(seconds, level);
    const Clock clock(kRate, {0}, sound.size());
    const Watch watch;
    const Levelled result =
        level_to(-14, from_db(-1), source_of(sound), measure_loudness(source_of(sound), clock, watch), clock, watch);
    const Loudness after = measure_loudness(result.limiter.apply(source_of(sound)), clock, watch);
    EXPECT_NEAR(after.integrated, -14, 0.2) << seconds << " s at " << level;
    EXPECT_LT(to_db(after.true_peak), -0.95);
  }
}

TEST(Dither, IsTriangularAndTheSameInAnyBlocks) {
  Block sound(0, kRate);
  std::ranges::fill(sound.channels[0], 1e-12F);
  const Block result = rendered(with_dither(source_of(sound), 0), kRate, 4096);
  EXPECT_NEAR(rms(result.channels[0]) * 32768, std::sqrt(1.0 / 6), 0.01);
  EXPECT_EQ(rms(result.channels[1]), 0);
  EXPECT_EQ(rendered(with_dither(source_of(sound), 0), kRate, 333).channels, result.channels);
}

TEST(Duck, IsDownBeforeSpeechAndStaysDownThroughItsPauses) {
  Loudness film{-20};
  Loudness score{-20};
  score.powers.assign(300, 0.01F);
  film.powers.assign(300, 0);
  for (int i = 100; i < 180; ++i) film.powers[i] = i % 20 < 13 ? 0.01F : 0;
  const std::vector<float> curve = ducking_curve(film, score, 0, 10);
  for (int i = 98; i < 175; ++i) {
    ASSERT_LE(curve[i], -10) << i;
    ASSERT_NEAR(curve[i], curve[140], 1) << i;
  }
  EXPECT_EQ(curve[80], 0);
  EXPECT_EQ(curve[230], 0);
  for (int i = 1; i < 300; ++i) ASSERT_LT(curve[i] - curve[i - 1], 1);
}

}  // namespace
}  // namespace sonoreel::test
