#include "stages/look/still.h"
#include "tests/support/drawing.h"

namespace sonoreel::test {
namespace {

TEST_F(Draw, FormulasAreCartesianOrPolarAndCombineImages) {
  write("s.toml",
        "image.a = { source = 'formula', formula = '0.5 + 0.5 * sin(theta + 15 * r)' }\nimage.i = { source = "
        "'formula', red = 'a * x', blue = 'y' }");
  ok("sonoreel draw -c s.toml --image i -o i.png --depth 16 --width 100 --height 100");
  const Rgb colour = pixel("i.png", 80, 30);
  EXPECT_NEAR(colour.r, 0.805 * (0.5 + 0.5 * std::sin(std::atan2(-0.195, 0.305) + 30 * std::hypot(0.305, 0.195))),
              1e-4);
  EXPECT_EQ(colour.g, 0);
  EXPECT_NEAR(colour.b, 0.305, 1e-4);
}

}  // namespace
}  // namespace sonoreel::test
