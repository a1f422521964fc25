#include "tests/support/drawing.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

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

TEST_F(Files, InterlacedFieldsAreBlendedInANewPicture) {
  ffmpeg(
      "-f lavfi -i \"color=s=64x48:d=0.2,geq=lum='16+219*mod(Y,2)':cb=128:cr=128,setfield=tff\" -c:v prores -flags "
      "+ildct f.mov");
  ok("sonoreel score f.mov --reencode -o o.mp4");
  ffmpeg("-i o.mp4 -frames:v 1 -pix_fmt gray -f rawvideo levels");
  for (const char level : read("levels")) ASSERT_NEAR(static_cast<uint8_t>(level), 128, 8);
}

TEST_F(Draw, TheOverlayCanShowEachScanlinesTableBesideThePicture) {
  ffmpeg("-f lavfi -i color=black:s=300x200:d=0.4,drawbox=0:0:150:200:white:fill film.mp4");
  write("s.toml", "output.tables = true\nlayer.a = { type = 'scanline', lines = [{}] }");
  ok("sonoreel score film.mp4 -c s.toml --overlay");
  EXPECT_EQ(probe("film.scored.mp4", "stream=width,height", "v"), "400 200");
  ffmpeg("-i film.scored.mp4 -frames:v 1 shown.png");
  const auto brightest = [](int x, int row) {
    return std::max(pixel("shown.png", x, row).luma(), pixel("shown.png", x, row - 1).luma());
  };
  // A square wave: high and then low.
  EXPECT_GT(std::min(brightest(325, 184), brightest(375, 16)), 0.2);
  EXPECT_LT(std::max(brightest(325, 16), brightest(375, 184)), 0.05);
}

}  // namespace
}  // namespace sonoreel::test
