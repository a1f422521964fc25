#include "tests/support/drawing.h"

namespace sonoreel::test {
namespace {

TEST_F(Draw, NegativeHueAndLevelsTurnPaperBlackAndKeepTheTint) {
  const std::string ink =
      "image.i = { source = 'formula', red = '0.9', green = '0.6', blue = '0.5', negative = true, hue = 180";
  const Rgb turned = drawn(ink + " }");
  EXPECT_THAT((std::array{turned.r, turned.g, turned.b}),
              ::testing::Pointwise(::testing::FloatNear(1e-3), std::array{0.5F, 0.2F, 0.1F}));
  EXPECT_NEAR(drawn(ink + ", black = 0.1, white = 0.9, gamma = 2 }").r, 0.25, 1e-3);
}

TEST_F(Draw, EveryIntensityReadsItsPartOfAColour) {
  const std::pair<const char*, double> cases[] = {{"luma", 0.299 * 0.2 + 0.587 * 0.4 + 0.114},
                                                  {"red", 0.2},
                                                  {"green", 0.4},
                                                  {"blue", 1},
                                                  {"packed", 0x3366FF / 16777215.0}};
  for (const auto& [intensity, wanted] : cases) {
    EXPECT_NEAR(drawn(fmt::format("image.c = {{ source = 'formula', red = '0.2', green = '0.4', blue = '1', intensity "
                                  "= '{}' }}\nimage.i = {{ source = 'formula', formula = 'c' }}",
                                  intensity))
                    .g,
                wanted, 2e-5);
  }
}

}  // namespace
}  // namespace sonoreel::test
