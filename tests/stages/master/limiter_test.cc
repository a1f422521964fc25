#include "stages/dsp/peak_meter.h"
#include "tests/support/sounds.h"

namespace sonoreel::test {
namespace {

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

}  // namespace
}  // namespace sonoreel::test
