#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Files, AttachmentsAndOtherVideoStreamsAreKeptAndDataTracksNamed) {
  flashes("base.mp4");
  write("font.ttf", "glyphs");
  ffmpeg(
      "-i base.mp4 -f lavfi -i testsrc=d=4:s=96x64 -map 0 -map 1 -c:v:0 copy -attach font.ttf -metadata:s:t "
      "mimetype=font/ttf f.mkv");
  expect_whole("f.mkv", "f.scored.mkv");
  EXPECT_EQ(probe("f.scored.mkv", "stream=codec_type"), "video audio video attachment");
  EXPECT_EQ(sound_of("f.scored.mkv").size(), 3 * kRate);
  ffmpeg("-i base.mp4 -f data -i font.ttf -map 0 -map 1 -c copy data.ts");
  EXPECT_THAT(expect_whole("data.ts", "data.scored.mp4"), HasSubstr("MP4 cannot carry stream 1 (data"));
}

TEST_F(Files, AContainerThatWouldChangeThePictureIsRefusedWithOneThatWorks) {
  flashes("base.mp4");
  turn("base.mp4", 90, "turned.mp4");
  ffmpeg("-ss 0.9 -i base.mp4 -c copy trimmed.mp4");
  flashes("prores.mov", "-c:v prores");
  const std::pair<const char*, const char*> cases[] = {
      {"turned.mp4 -o o.mkv", "MKV would lose the picture's rotation; write a .mp4 instead, or add --reencode"},
      {"trimmed.mp4 -o o.mkv", "edit list hides"},
      {"prores.mov -o o.mp4", "MP4 cannot hold prores video; write a .mov"},
      {"base.mp4 -o o.webm", "WebM cannot hold h264"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = shell(fmt::format("sonoreel score {}", arguments));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
  ok("sonoreel score turned.mp4 -o o.webm --reencode -c ../follow.toml");
  EXPECT_EQ(probe("o.webm", "stream=codec_name,width,height", "v"), "vp9 48 64");
  expect_in_sync("o.webm", shown("o.webm").flashes);
}

TEST_F(Files, AGifIsReencodedWithANotice) {
  flashes("f.gif", "-s 63x47", "10");
  EXPECT_THAT(shell("sonoreel score f.gif -c ../follow.toml").err, HasSubstr("GIF video cannot be copied"));
  EXPECT_EQ(shown("f.scored.mp4").times.size(), 30);
  expect_in_sync("f.scored.mp4", {0.5, 1.5, 2.5});
}

}  // namespace
}  // namespace sonoreel::test
