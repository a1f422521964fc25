#include "stages/look/still.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Draw : public Workshop {
 protected:
  static Rgb pixel(const std::string& file, int x, int row) {
    const Still still = Still::load(file);
    std::vector<Rgb> column(still.height());
    still.read(x, column);
    return column[row];
  }
  // The first pixel of the image i.
  static Rgb drawn(const std::string& images) {
    write("s.toml", images);
    ok("sonoreel draw -c s.toml --image i -o i.png --overwrite --depth 16 --width 1 --height 1");
    return pixel("i.png", 0, 0);
  }
};

TEST_F(Draw, AllSixteenBitValuesRoundTripPackedAndAsPng) {
  write("out.toml",
        "image.i = { source = 'formula', formula = '(round(t * 256) * 256 + row) / 65535', columns_per_second = 256 }");
  write("in.toml",
        "image.packed = { source = 'file', file = 'packed.png', intensity = 'grey16' }\nimage.deep = { source = "
        "'file', file = '16.png' }");
  ok("for depth in packed 16; do sonoreel draw -c out.toml --image i --duration 1 --height 256 --depth $depth -o "
     "$depth.png; done");
  EXPECT_EQ(probe("packed.png", "stream=pix_fmt"), "rgb24");
  for (const char* image : {"packed", "deep"}) {
    ok(fmt::format("sonoreel draw -c in.toml --image {} --depth 16 -o back.png --overwrite", image));
    const std::string bytes = ok("ffmpeg -v error -i back.png -f rawvideo -pix_fmt rgb48be -");
    ASSERT_EQ(bytes.size(), 6 * 65536);
    for (size_t i = 0; i < 65536; ++i)
      ASSERT_EQ(static_cast<uint8_t>(bytes[6 * i]) * 256 + static_cast<uint8_t>(bytes[6 * i + 1]),
                i % 256 * 256 + 255 - i / 256)
          << image;
  }
}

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

TEST_F(Draw, ADrawnImagePlaysBackInSync) {
  flashes("film.mp4", "", "30000/1001");
  write("film.toml", kFollowBrightness);
  write("painted.toml", "extends = 'film.toml'\nimage.i = { source = 'file', file = 'drawn.png' }");
  ok("sonoreel draw film.mp4 -c film.toml --layer l -o drawn.png && sonoreel score film.mp4 -c film.toml -o a.wav && "
     "sonoreel score film.mp4 -c painted.toml -o b.wav");
  EXPECT_EQ(probe("drawn.png", "stream=width,height"), "3003 1");
  EXPECT_GT(rms(sound_of("a.wav").channels[0]), 0.05);
  EXPECT_TRUE(read("a.wav") == read("b.wav"));
}

TEST_F(Draw, TheOverlayShowsScanlinesAndTrajectories) {
  ffmpeg("-f lavfi -i color=black:s=200x200:d=0.4 film.mp4");
  write("s.toml",
        "path.p = { type = 'line', from = [0.8, 0], to = [0.8, 1] }\nlayer.a = { type = 'scanline', lines = [{ y = "
        "0.7525, length = 0.4 }] }\nlayer.b = { type = 'trajectory', path = 'p' }");
  EXPECT_THAT(shell("sonoreel score film.mp4 -c s.toml --overlay").err, HasSubstr("re-encoded"));
  ffmpeg("-ss 0.3 -i film.scored.mp4 -frames:v 1 shown.png");
  EXPECT_GT(pixel("shown.png", 100, 150).luma(), 0.3);
  EXPECT_GT(pixel("shown.png", 160, 50).luma(), 0.2);
  EXPECT_LT(pixel("shown.png", 100, 50).luma(), 0.03);
}

TEST_F(Draw, SaysWhatItNeeds) {
  EXPECT_THAT(shell("sonoreel draw --image film -o x.png").err, HasSubstr("give one as the input"));
  EXPECT_THAT(shell("sonoreel draw -o x.png").err, HasSubstr("--image NAME"));
  EXPECT_THAT(shell("sonoreel draw --image film -o x.jpg").err, HasSubstr(".png"));
  EXPECT_THAT(list(), IsEmpty());
}

}  // namespace
}  // namespace sonoreel::test
