#include "tests/support/drawing.h"
#include "stages/look/still.h"

namespace sonoreel::test {
namespace {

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

TEST_F(Draw, PackedGreyIsTheImagesOwnIntensity) {
  write("out.toml", "image.i = { source = 'formula', red = '0.8', green = '0.2', blue = '0', intensity = 'red' }");
  ok("sonoreel draw -c out.toml --image i --width 1 --height 1 --depth packed -o packed.png");
  EXPECT_NEAR(drawn("image.p = { source = 'file', file = 'packed.png', intensity = 'grey16' }\nimage.i = { source = "
                    "'formula', formula = 'p' }")
                  .g,
              0.8, 2e-5);
}

}  // namespace
}  // namespace sonoreel::test
