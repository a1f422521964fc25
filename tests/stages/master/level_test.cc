#include "stages/master/level.h"

#include "tests/support/sounds.h"

namespace sonoreel::test {
namespace {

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

}  // namespace
}  // namespace sonoreel::test
