#include "pipeline/store/staged_file.h"
#include "tests/support/faults.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Faults, WhatIsNotAFilmGetsOneClearMessage) {
  flashes("film.mp4");
  ffmpeg("-f lavfi -i sine=d=1 song.m4a");
  write("empty.mp4", "");
  write("text.mp4", "notes\n");
  write("cut.mp4", read("film.mp4").substr(0, 600));
  ok("mkdir bare && mkfifo pipe.mp4");
  const std::pair<const char*, const char*> cases[] = {
      {"absent.mp4", "there is no such file"}, {"empty.mp4", "the file is empty"},
      {"text.mp4", "this is not a"},           {"cut.mp4", "this is not a film, or it is damaged"},
      {"song.m4a", "the file has no picture"}, {"bare", "the folder holds no frames"},
      {"pipe.mp4", "this is not a plain file"}};
  for (const auto& [name, message] : cases)
    expect_refused(fmt::format("sonoreel score {} -o o.mp4", name), 1, fmt::format("{}: {}", name, message));
}

TEST_F(Faults, FrameSizeAndLengthHaveLimits) {
  write("huge.y4m", "YUV4MPEG2 W17000 H64 F25:1 C420\nFRAME\n");
  expect_refused("sonoreel score huge.y4m", 1, "past the limit of 16384");
  ffmpeg("-f lavfi -i color=s=16x16:r=1/3600:d=100000 days.mkv");
  expect_refused("sonoreel score days.mkv", 1, "limit of 24 hours");
}

TEST_F(Files, AFolderPlaysInCountingOrderAndAStillForItsDuration) {
  paint_frames("frames", 12, [](int frame, double, double) { return grey(frame == 2 || frame == 10 ? 1 : 0); });
  write("frames/._3.ppm", "resource fork");
  write("frames/notes.txt", "notes");
  ok("sonoreel score frames/ --frame-rate 10 -c ../follow.toml");
  expect_in_sync("frames.scored.mp4", {0.2, 1});
  ok("cp frames/2.ppm '100%d.ppm' && sonoreel score '100%d.ppm' --duration 1.5 -o still.mkv");
  EXPECT_EQ(sound_of("still.mkv").size(), 72000);
  EXPECT_THAT(shell("sonoreel score frames/2.ppm").err, HasSubstr("--duration"));
}

TEST_F(Files, AGapInAFoldersNumbersIsNamed) {
  paint_frames("frames", 12, [](int, double, double) { return grey(1); });
  const std::string command = "sonoreel score frames --frame-rate 24000/1001 -o o.wav --overwrite";
  ok("rm frames/*[13579].ppm");
  EXPECT_EQ(shell(command).err, "");
  EXPECT_EQ(sound_of("o.wav").size(), 6 * 2002);
  ok("rm frames/4.ppm");
  EXPECT_THAT(shell(command).err, HasSubstr("frames/6.ppm: frames are missing before this one"));
}

TEST_F(Files, ANumberedPatternIsAFilmUnlessAFileHasItsName) {
  for (const char* name : {"shot_0009", "shot_0010", "shot_10000", "shot_011", "other_0012"})
    paint(fmt::format("in/{}.ppm", name), 8, 8, [](int, double, double) { return grey(1); });
  EXPECT_THAT(ok("sonoreel score in/shot_%04d.ppm --frame-rate 2"), HasSubstr("Wrote in/shot.scored.mp4: 0:01.500"));
  EXPECT_THAT(shell("sonoreel score in/shot_%04d.ppm -o in/shot_0010.ppm --overwrite").err,
              HasSubstr("never replaced"));
  EXPECT_THAT(shell("sonoreel score in/none_%d.ppm").err, HasSubstr("none fits it as a pattern"));
  EXPECT_THAT(shell("cp in/shot_011.ppm in/shot_%04d.ppm && sonoreel score in/shot_%04d.ppm").err,
              HasSubstr("a still has no length"));
}

}  // namespace
}  // namespace sonoreel::test
