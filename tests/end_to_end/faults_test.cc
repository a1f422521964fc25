// Nothing is lost, and nothing hangs.
#include <csignal>
#include <filesystem>

#include "pipeline/staged_file.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Faults : public Workshop {
 protected:
  static void expect_refused(const std::string& line, int status, const std::string& message) {
    const auto before = list();
    const Outcome outcome = shell(line);
    EXPECT_EQ(outcome.status, status) << line;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << line;
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    EXPECT_EQ(list(), before) << line;
  }
};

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

TEST_F(Faults, AnInputCannotOpenAnotherFile) {
  flashes("secret.ts");
  write("list.mp4", "ffconcat version 1.0\nfile secret.ts\n");
  write("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nsecret.ts\n#EXT-X-ENDLIST\n");
  for (const std::string name : {"list.mp4", "list.m3u8"})
    expect_refused("sonoreel score " + name + " -o o.mp4", 1, "give a file that holds its own picture");
  expect_refused("sonoreel score concat:secret.ts -o o.mp4", 1, "there is no such file");
}

TEST_F(Faults, AWrongCommandExitsWithTwo) {
  flashes("f.mp4");
  const std::pair<const char*, const char*> cases[] = {
      {"scroe f.mp4", "try `sonoreel score`"},
      {"score", "INPUT is required"},
      {"score f.mp4 --fast", "--fast"},
      {"score f.mp4 --threads 0", "--threads"},
      {"score f.mp4 -p defualt", "the nearest is \"default\""},
      {"score f.mp4 -o o.avi", "the extension picks the format"},
      {"score f.mp4 --duration 3", "is for a still"},
      {"score f.mp4 --duration nan", "takes a plain number"},
      {"score f.mp4 --duration 0", "limit"},
      {"score f.mp4 --set layer.leed.trim=-3", "the nearest of the score's is \"lead\""},
      {"score f.mp4 --set 'output.tracks=[1.5]'", "whole numbers"},
      {"batch . -o out --cuts none.edl", "none.edl: cannot read"},
      {"batch . -o out --format wav --original keep", "a sound file has one track"},
      {"score f.mp4 --loudness loud", "--loudness: output.loudness"},
      {"score f.mp4 -o o.flac --bits float", "FLAC cannot hold float"},
      {"score f.mp4 -o o.wav --report o.wav", "two outputs"},
      {"score f.mp4 -c none.toml", "none.toml: cannot read"},
      {"rhythm 3 3", "k < n"}};
  for (const auto& [arguments, message] : cases) expect_refused(fmt::format("sonoreel {}", arguments), 2, message);
}

TEST_F(Faults, FrameSizeAndLengthHaveLimits) {
  write("huge.y4m", "YUV4MPEG2 W17000 H64 F25:1 C420\nFRAME\n");
  expect_refused("sonoreel score huge.y4m", 1, "past the limit of 16384");
  ffmpeg("-f lavfi -i color=s=16x16:r=1/3600:d=100000 days.mkv");
  expect_refused("sonoreel score days.mkv", 1, "limit of 24 hours");
}

TEST_F(Faults, NothingIsReplacedUnaskedAndAnInputNever) {
  flashes("f.mp4");
  write("mine.mp4", "mine");
  write("score.toml", "extends = 'default'");
  ok("ln -s f.mp4 link.mp4 && ln f.mp4 hard.mp4");
  const std::string film = read("f.mp4");
  expect_refused("sonoreel score f.mp4 -o mine.mp4", 1, "--overwrite");
  expect_refused("sonoreel score f.mp4 --stems new/stems --midi mine.mp4", 1, "mine.mp4: the file exists");
  for (const std::string name : {"f.mp4", "link.mp4", "hard.mp4"})
    expect_refused("sonoreel score f.mp4 --overwrite -o " + name, 1, "never replaced");
  expect_refused("sonoreel score f.mp4 -c score.toml --overwrite --report score.toml", 1, "never replaced");
  expect_refused("sonoreel score f.mp4 -o nowhere/o.mp4", 1, "its folder does not exist");
  EXPECT_EQ(read("mine.mp4"), "mine");
  EXPECT_TRUE(read("f.mp4") == film);
}

TEST_F(Faults, AFileThatAppearsDuringTheWorkIsNotReplaced) {
  StagedFile file("late.wav", false);
  file.write("ours");
  write("late.wav", "theirs");
  EXPECT_THAT(error_of([&] { file.commit(); }), HasSubstr("the file exists"));
  EXPECT_EQ(read("late.wav"), "theirs");
}

TEST_F(Faults, AWriteThatFailsHarmsNothing) {
  // Larger than every working file, so that at the higher limit it is the output itself that fails.
  ffmpeg("-f lavfi -i nullsrc=s=320x240:d=1,noise=alls=100:allf=t -c:v mjpeg -q:v 1 f.mov");
  write("o.mov", "mine");
  expect_refused("ulimit -f 100; sonoreel score f.mov -o o.mov --overwrite", 1,
                 "cannot write a working file: File too large");
  expect_refused("ulimit -f 900; sonoreel score f.mov -o o.mov --overwrite --stems stems", 1,
                 "o.mov: cannot write it: File too large");
  EXPECT_EQ(read("o.mov"), "mine");
}

TEST_F(Faults, AFullDiskIsAnErrorInEverySoundFormat) {
  const FinishedSound sound{[](Block& block) { std::ranges::fill(block.channels[0], 0.5F); }, kRate};
  Watch watch;
  for (const SoundFormat format : {SoundFormat::kWav, SoundFormat::kFlac, SoundFormat::kAiff, SoundFormat::kOgg}) {
    EXPECT_THAT(error_of([&] {
                  write_sound_file({"/dev/full", "o"}, format, sound, watch);
                }),
                HasSubstr("No space left"));
  }
}

TEST_F(Faults, ASignalLeavesNothingBehind) {
  paint("still.ppm", 8, 8, [](int, double x, double y) { return scenery(1, x, y); });
  write("o.wav", "mine");
  ok("mkdir ../tmp");
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    const pid_t process = start(
        "TMPDIR=../tmp exec sonoreel score still.ppm --duration 3000 -o o.wav --overwrite --midi o.mid 2>/dev/null");
    await([&] {
      return shell(fmt::format("ls -l /proc/{}/fd | grep -q '/tmp/#.*deleted' && ls -l /proc/{}/fd | grep -q /work/",
                               process, process))
                 .status == 0;
    });
    kill(process, signal);
    EXPECT_EQ(wait_for(process), 128 + signal);
    EXPECT_THAT(list(), ElementsAre("o.wav", "still.ppm"));
    EXPECT_THAT(list("../tmp"), IsEmpty());
    EXPECT_EQ(read("o.wav"), "mine");
  }
}

}  // namespace
}  // namespace sonoreel::test
