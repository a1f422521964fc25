#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, EveryRangeMatrixAndPixelFormatShowsTheSameColours) {
  const std::vector<Rgb> card = paint_card();
  const std::pair<const char*, const char*> cases[] = {
      {"limited.mkv", "-c:v ffv1 -pix_fmt yuv420p"},
      {"full.avi", "-c:v mjpeg -q:v 1"},
      {"709.mkv",
       "-vf scale=out_color_matrix=bt709:out_range=pc -color_range pc -colorspace bt709 -c:v ffv1 -pix_fmt yuv444p"},
      {"ten.mov", "-c:v prores"},
      {"rgb.mkv", "-c:v ffv1 -pix_fmt gbrp12le"},
      {"packed.mov", "-c:v rawvideo -pix_fmt uyvy422"},
      {"interleaved.nut", "-c:v rawvideo -pix_fmt nv12"},
      {"big-endian.nut", "-c:v rawvideo -pix_fmt yuv422p10be"},
      {"411.nut", "-c:v rawvideo -pix_fmt yuv411p"},
      {"deep.png", "-pix_fmt rgb48be"},
      {"palette.gif", "-vf 'split[a][b];[a]palettegen[p];[b][p]paletteuse'"},
      {"plain.bmp", ""},
      {"plain.tiff", ""},
      {"plain.tga", ""},
  };
  for (const auto& [name, options] : cases) {
    ffmpeg(fmt::format("-i card.ppm {} {}", options, name));
    expect_quarters(name, card, 0.02);
  }
}

TEST_F(Looking, RotatedFilmsAreReadUpright) {
  paint_card();
  ffmpeg("-i card.ppm -c:v libx264 -pix_fmt yuv420p plain.mp4");
  for (const int degrees : {90, 180, 270}) {
    turn("plain.mp4", degrees, "turned.mp4");
    ffmpeg("-i turned.mp4 shown.ppm");
    expect_quarters("turned.mp4", quarters("shown.ppm"), 0.02);
    write("score.toml", "image.i = { source = 'frames', interval = 0.04, rows = 2 }");
    ok("sonoreel draw turned.mp4 -c score.toml --image i -o drawn.png --overwrite");
    expect_quarters("drawn.png", quarters("shown.ppm"), 0.02);
  }
}

TEST_F(Looking, HdrLooksLikeItsStandardVersionAndAlphaIsOverBlack) {
  const std::vector<Rgb> card = paint_card();
  ffmpeg(
      "-i card.ppm -vf "
      "format=gbrp,zscale=tin=bt709:pin=bt709:t=smpte2084:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv444p10le -c:v "
      "ffv1 "
      "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc pq.mkv");
  expect_quarters("pq.mkv", card, 0.02);
  // ITU-R BT.2408 puts a grey card at 38% of HLG's range and 26 of diffuse white's 203 cd/m2.
  ffmpeg(
      "-f lavfi -i color=0x616161:s=16x16:d=0.04 -vf setparams=color_trc=arib-std-b67:color_primaries=bt2020 -c:v ffv1 "
      "-color_trc arib-std-b67 -color_primaries bt2020 hlg.mkv");
  expect_quarters("hlg.mkv", std::vector(4, grey(std::pow(26 / 203.0, 1 / 2.4))), 0.01);
  const std::pair<const char*, const char*> kinds[] = {
      {"qtrle", "alpha.mov"},
      {"prores_ks -pix_fmt yuva444p10le", "alpha.mov"},
      {"libvpx-vp9 -lossless 1 -pix_fmt yuva420p", "alpha.webm"},
      {"libvpx -crf 4 -b:v 1M -auto-alt-ref 0 -pix_fmt yuva420p", "alpha.webm"}};
  for (const auto& [codec, name] : kinds) {
    ffmpeg(fmt::format("-i card.ppm -vf format=rgba,colorchannelmixer=aa=0.5 -c:v {} {}", codec, name));
    expect_quarters(name, {card[0] * 0.5F, card[1] * 0.5F, card[2] * 0.5F, card[3] * 0.5F}, 0.02);
  }
}

TEST_F(Looking, LinearLightIsEncodedForTheDisplay) {
  ffmpeg("-f lavfi -i color=s=16x16:d=0.04 -vf format=gbrpf32le,geq=r=0.18:g=0.5:b=0.002 light.exr");
  ffmpeg("-i light.exr -c:v ffv1 -pix_fmt gbrp16le -color_trc linear light.mkv");
  for (const char* name : {"light.exr", "light.mkv"})
    expect_quarters(name, std::vector(4, Rgb{0.4614F, 0.7354F, 0.0258F}), 0.004);
}

TEST(Develop, AFrameOfAnotherShapeIsFittedOnBlack) {
  Raster tall(10, 20);
  std::ranges::fill(tall.bytes, 255);
  const Raster fitted = to_raster(tall.picture(), 40, 20, 2);
  for (int x = 0; x < 40; ++x) EXPECT_EQ(fitted.pixel(x, 7).g, x >= 15 && x < 25 ? 1 : 0) << x;
  const Raster low = to_raster(tall.picture(), 10, 40, 0.25);
  for (int y = 0; y < 40; ++y) EXPECT_EQ(low.pixel(3, y).g, y >= 10 && y < 30 ? 1 : 0) << y;
}

}  // namespace
}  // namespace sonoreel::test
