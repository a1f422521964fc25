#include "stages/dsp/tone_filter.h"

#include "stages/dsp/reverb.h"
#include "tests/support/vector_units.h"

namespace sonoreel::test {
namespace {

TEST(ToneFilter, IsAButterworthFilter) {
  for (const double hz : {250.0, 1000.0, 4000.0}) {
    const double ratio = std::tan(kPi * hz / kRate) / std::tan(kPi * 1000 / kRate);
    for (const auto pass : {ToneFilter::Pass::kLow, ToneFilter::Pass::kHigh}) {
      Block block = sine(hz, kRate / 4);
      ToneFilter(pass).process(block, 0, block.size(), 1000.0 / kRate);
      EXPECT_NEAR(amplitude_at(part(block, 0.1, 0.25), hz),
                  1 / std::sqrt(1 + std::pow(ratio, pass == ToneFilter::Pass::kLow ? 4 : -4)), 1e-4);
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
