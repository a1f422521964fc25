#include "tests/support/paths.h"

namespace sonoreel::test {
namespace {

TEST_F(Paths, LinesKeyframesFormulasAndSumsAreWhereTheySay) {
  EXPECT_NEAR(trace("path.p = { type = 'line' }")(0.5), 0.25, 1e-5);
  EXPECT_NEAR(trace("path.p = { type = 'line', from = [0.2, 0], to = [0.6, 1], rate = 1, bounce = true }")(1.25), 0.5,
              1e-5);
  EXPECT_NEAR(trace("path.p = { type = 'line', rate = 't' }")(1.2), 0.72, 1e-4);
  const auto keyed =
      trace("path.p = { type = 'keyframes', points = [{ at = 1.5, x = 0.9 }, { at = '0.5s', x = 0.1 }] }");
  EXPECT_NEAR(keyed(0.2), 0.1, 1e-5);
  EXPECT_NEAR(keyed(0.75), 0.3, 1e-5);
  EXPECT_NEAR(keyed(1.9), 0.9, 1e-5);
  EXPECT_NEAR(trace("path.a = { type = 'formula', x = 't / 2' }\npath.b = { type = 'orbit', radius = 0.1 }\npath.p = { "
                    "type = 'sum', paths = ['a', 'b'], weights = [1, 2] }")(1.5),
              0.55, 1e-5);
}

TEST_F(Paths, OneFollowsTheMotion) {
  paint_frames("film", 75, [](int frame, double x, double y) {
    return std::hypot(x - 0.1 - frame * 0.01, (y - 0.5) / 2) < 0.06 ? grey(1) : scenery(1, x, y) * 0.5F;
  });
  const auto x = trace_on("path.p = { type = 'motion', smooth = 0.1 }", "film", 0);
  for (const double t : {1.0, 2.0}) EXPECT_NEAR(x(t), 0.1 + t / 4, 0.03);
}

TEST_F(Paths, ASplinePassesThroughItsKeyframesWithNoCorner) {
  const std::string points =
      "path.p = { type = 'keyframes', points = [{ at = 0, x = 0.1 }, { at = 0.4, x = 0.5 }, { at = 0.8, x = 0.9 }, { "
      "at = 1.2, x = 0.3 }]";
  const auto x = trace(points + ", spline = true }");
  EXPECT_NEAR(x(0.8), 0.9, 1e-5);
  EXPECT_NEAR(x(0.6), (-0.1 + 9 * 0.5 + 9 * 0.9 - 0.3) / 16, 1e-5);
  EXPECT_NEAR(x(0.801) - x(0.8), x(0.8) - x(0.799), 2e-5);
  EXPECT_NEAR(trace(points + ", loop = true }")(1.8), 0.7, 1e-5);
}

}  // namespace
}  // namespace sonoreel::test
