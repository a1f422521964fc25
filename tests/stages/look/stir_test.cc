#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, ASubjectIsToldFromTheCamera) {
  const auto measure = [](const Painter& painter) { return look(12, painter).measures[6]; };
  const FrameMeasure pan =
      measure([](int frame, double x, double y) { return scenery(1, x + 0.01 * frame, y - 0.004 * frame); });
  EXPECT_NEAR(pan.camera.x, -0.01, 0.001);
  EXPECT_NEAR(pan.camera.y, 0.004, 0.001);
  EXPECT_LT(pan.subject, 0.02 * pan.motion);
  const FrameMeasure both =
      measure([](int frame, double x, double y) { return ball(0.2 + 0.04 * frame, 0.5, x, y, 0.01 * frame); });
  EXPECT_NEAR(both.camera.x, -0.01, 0.001);
  EXPECT_GT(both.subject, 0.002);
  const FrameMeasure alone = measure([](int frame, double x, double y) {
    return grey(std::hypot(x - 0.3 - 0.02 * frame, y - 0.5) < 0.12 ? 0.9 : 0.2);
  });
  EXPECT_EQ(alone.camera.x, 0);
  EXPECT_GT(alone.subject, 0.002);
  EXPECT_LT(
      measure([](int frame, double x, double y) { return scenery(1, x, y) * (frame % 2 == 0 ? 1 : 0.85F); }).subject,
      1e-4);
}

}  // namespace
}  // namespace sonoreel::test
