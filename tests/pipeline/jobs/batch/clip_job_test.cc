#include "tests/support/batches.h"

namespace sonoreel::test {
namespace {

TEST_F(Batch, ASecondRunRedoesOnlyWhatChanged) {
  clips({"a.mp4", "b.mp4", "c.mp4"});
  write("t.scl", "x\n1\n2/1");
  write("s.toml", "extends = 'default'\nscale.notes = { type = 'scala', file = 't.scl', lines = 6 }");
  EXPECT_EQ(tally("-c s.toml"), "3 scored, 0 skipped as finished, 0 failed");
  ok("echo '\n# a remark' >>s.toml");
  EXPECT_EQ(tally("-c s.toml"), "0 scored, 3 skipped as finished, 0 failed");
  flashes("in/a.mp4", "", "25", 2);
  ok("rm out/b.scored.mp4");
  EXPECT_EQ(tally("-c s.toml"), "2 scored, 1 skipped as finished, 0 failed");
  write("t.scl", "x\n1\n3/2");
  EXPECT_EQ(tally("-c s.toml"), "3 scored, 0 skipped as finished, 0 failed");
  // A file that the batch did not write is the user's.
  write("out/c.scored.mp4", "my own edit");
  EXPECT_EQ(tally("--seed 2"), "2 scored, 0 skipped as finished, 1 failed");
  EXPECT_EQ(read("out/c.scored.mp4"), "my own edit");
  EXPECT_EQ(tally("--seed 2 --overwrite"), "1 scored, 2 skipped as finished, 0 failed");
}

TEST_F(Batch, ANamesakeFromAnotherFolderDoesNotReplaceAnOutput) {
  clips({"a.mp4"});
  ok("sonoreel batch in -o out && cp -r in copy && sonoreel batch copy -o out && mkdir card");
  const std::string first = read("out/a.scored.mp4");
  flashes("card/a.mp4", "", "25", 2);
  EXPECT_THAT(shell("sonoreel batch card -o out").out, HasSubstr("made from another clip"));
  EXPECT_TRUE(read("out/a.scored.mp4") == first);
  ok("sonoreel batch card -o out --overwrite && mv card moved && sonoreel batch moved -o out --seed 1");
}

TEST_F(Batch, ItsOwnStemsOfAnEarlierScoreAreRemoved) {
  clips({"a.mp4"});
  ok("sonoreel batch in -o out --stems stems && cp stems/a/pad.wav stems/a/copy.wav");
  write("stems/a/bass.wav", "my own edit");
  write("s.toml", "layer.one.type = 'endless'");
  ok("sonoreel batch in -o out --stems stems -c s.toml");
  EXPECT_THAT(list("stems/a"), ElementsAre("bass.wav", "copy.wav", "one.wav"));
}

}  // namespace
}  // namespace sonoreel::test
