#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, MeasuresTheCamerasPanTiltAndZoom) {
  const Drift drift = look(3,
                           [](int frame, double x, double y) {
                             const double size = 1 - 0.02 * frame;
                             return scenery(1, (x - 0.5) * size + 0.03 * frame, (y - 0.5) * size - 0.01 * frame);
                           })
                          .measures[1]
                          .drift;
  EXPECT_NEAR(drift.x, -0.03, 0.002);
  EXPECT_NEAR(drift.y, 0.01, 0.002);
  EXPECT_NEAR(drift.zoom, 0.02, 0.003);
}

}  // namespace
}  // namespace sonoreel::test
