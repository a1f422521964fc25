#include "stages/dsp/peak_meter.h"

#include "tests/support/vector_units.h"

namespace sonoreel::test {
namespace {

TEST_P(EveryVectorUnit, TruePeakIsFoundBetweenSamples) {
  Block block = sine(kRate / 4.0, 4800, kPi / 4);
  for (int n = 0; n < block.size(); ++n) block.left()[n] *= static_cast<float>(std::sin(kPi * n / block.size()));
  PeakMeter meter;
  for (int n = 0; n < block.size(); n += 100) meter.add(0, block.left() + n, 100);
  EXPECT_NEAR(block.peak(), 0.707, 0.001);
  EXPECT_NEAR(meter.finish(), 1, 0.003);
}

}  // namespace
}  // namespace sonoreel::test
