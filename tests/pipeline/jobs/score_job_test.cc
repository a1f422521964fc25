#include "pipeline/store/staged_file.h"
#include "tests/support/deliveries.h"
#include "tests/support/faults.h"

namespace sonoreel::test {
namespace {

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

TEST_F(Deliveries, StemsLeftByAnotherScoreAreNamed) {
  film("f.mp4");
  const std::string command = "sonoreel score f.mp4 -o mix/o.wav --stems mix --overwrite";
  EXPECT_EQ(shell(command).err, "");
  EXPECT_THAT(shell(command + " --set layer.kick.mute=true").err,
              ::testing::EndsWith("no stems of this score: kick.wav\n"));
  EXPECT_THAT(list("mix"), ::testing::Contains("kick.wav"));
}

}  // namespace
}  // namespace sonoreel::test
