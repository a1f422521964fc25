#include "tests/support/paths.h"

namespace sonoreel::test {
namespace {

TEST_F(Paths, AStatisticIsOfTheBoxAroundAPathUnderItsMask) {
  const auto quarters = [](int, double x, double y) { return grey(x < 0.5 ? 0.2 : y < 0.5 ? 0.6 : 1); };
  paint("still.ppm", 192, 108, quarters);
  paint_frames("film", 25, quarters, 192, 108);
  const std::pair<const char*, double> cases[] = {{"x = 0.5", 0.5},
                                                  {"x = 0.25, region = [0.4, 1]", 0.2},
                                                  {"x = 0.75, y = 0.25, region = [0.3, 0.3]", 0.6},
                                                  {"x = 1, region = [0.5, 1]", 0.8},
                                                  {"x = 0.5, mask = 'top'", 0.6},
                                                  {"x = 't < 0.3 ? 0 : 1', y = 1, region = [0.2, 0.2]", 1}};
  for (const auto& [box, mean] : cases) {
    const std::string score = fmt::format(
        "image.top = {{ source = 'formula', formula = 'y > 0.5' }}\npath.box = {{ type = 'formula', {} }}\npath.p = {{ "
        "type = 'formula', x = 'box.mean.red' }}",
        box);
    EXPECT_NEAR(trace_on(score, "still.ppm", 1)(0.5), mean, 1e-3) << box;
    EXPECT_NEAR(trace_on(score, "film", 0)(0.5), mean, 5e-3) << box;
  }
}

}  // namespace
}  // namespace sonoreel::test
