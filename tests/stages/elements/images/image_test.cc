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

TEST_F(Draw, PaperIsSilentAndInkIsFullHoweverLittleThereIs) {
  const auto is_ink = [](double x, double y) { return std::abs(x - 0.5) < 0.03 && std::abs(y - 0.5) < 0.03; };
  paint("grainy.ppm", 200, 100,
        [&](int, double x, double y) { return grey(is_ink(x, y) ? 0.3 : 0.86 + 0.04 * fraction(7919 * x * (y + 3))); });
  ffmpeg(
      "-f lavfi -i \"color=black@0:s=200x100,format=rgba,geq=r=0:g=0:b=0:a='255*lt(abs(X-100),6)*lt(abs(Y-50),3)'\" "
      "-frames:v 1 clear.png");
  for (const char* picture : {"grainy.ppm", "clear.png"}) {
    write("s.toml", "image.i = { source = 'input', negative = true, paper = true }");
    ok(fmt::format("sonoreel draw {} --duration 4 -c s.toml --image i --width 200 --height 100 -o i.png --overwrite",
                   picture));
    EXPECT_GT(pixel("i.png", 100, 50).luma(), 0.95) << picture;
    for (int x = 0; x < 90; x += 9) EXPECT_EQ(pixel("i.png", x, x).luma(), 0) << picture;
  }
  EXPECT_NEAR(drawn("image.i = { source = 'formula', formula = '0', negative = true, paper = true }").g, 1, 1e-4);
}

}  // namespace
}  // namespace sonoreel::test
