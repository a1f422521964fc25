#include "stages/base/pitch.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Endless = Workshop;

TEST_F(Endless, ThePluckedScaleStepsAndArpeggiates) {
  const Block sound = play(
      "layer.l = { type = 'endless-scale', rate = 2, step = 1, layers = 4, centre = 69, harmonics = 1, decay = 0.15, "
      "arpeggio = 0.1, window = 'squarish' }",
      2);
  // The lowest layer starts silent, at the window's edge.
  for (int layer = 1; layer < 4; ++layer)
    EXPECT_NEAR(hz_note(strongest_hz(part(sound, 1 + 0.1 * layer, 1.09 + 0.1 * layer), 80, 2000)), 47 + 12 * layer,
                0.2);
}

}  // namespace
}  // namespace sonoreel::test
