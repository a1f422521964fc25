#include "stages/dsp/pitch_tracker.h"

#include "stages/base/random.h"
#include "stages/dsp/reverb.h"
#include "tests/support/vector_units.h"

namespace sonoreel::test {
namespace {

TEST(PitchTracker, FollowsASineWithinFiveCentsFromTheLowestF) {
  PitchTracker tracker(kRate);
  Random random(6);
  for (int step = 0; step < 430; ++step) {
    const double hz = 43.65 * std::exp2(step / 50.0);
    const auto [heard, amplitude] = tracker.read(sine(hz, tracker.span(), random.between(0, kTurn)).channels[0]);
    ASSERT_NEAR(1200 * std::log2(heard / hz), 0, 5) << hz;
    ASSERT_NEAR(amplitude, 1, 0.03) << hz;
  }
}

}  // namespace
}  // namespace sonoreel::test
