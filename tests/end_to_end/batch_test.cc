#include <csignal>

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Batch : public Workshop {
 protected:
  static void clips(const std::vector<std::string>& names) {
    flashes("../clip.mp4", "", "25", 1);
    for (const std::string& name : names) {
      write("in/" + name, "");
      name.ends_with(".mp4") ? write("in/" + name, read("../clip.mp4"))
                             : ffmpeg("-i ../clip.mp4 -c:v libx264 -bf 0 in/" + name);
    }
  }
  // The last line of the table.
  static std::string tally(const std::string& options = "") {
    const std::string table = shell("sonoreel batch in -o out -r " + options).out;
    return std::string(split(trim(table), "\n").back());
  }
  static std::string tree(const std::string& folder = "out") {
    return ok("cd " + folder + " && find . -type f -not -path '*/.*' | LC_ALL=C sort | tr '\\n' ' '");
  }
};

TEST_F(Batch, MirrorsTheTreeWithoutCollisionsAndPassesOverTheRest) {
  clips({"x.mp4", "x.mov", "x.avi", "deep/er/y.avi", "old.scored.mp4", "._x.mp4"});
  write("in/x.srt", "words");
  write("in/x.jpg", "poster");
  ok("sonoreel batch in -o flat && sonoreel batch in -o in/out -r && sonoreel batch in -o in/out -r --format wav "
     "--midi midi");
  EXPECT_EQ(tree("flat"), "./x.avi.scored.mp4 ./x.scored.mov ./x.scored.mp4 ");
  EXPECT_EQ(tree("in/out"),
            "./deep/er/y.scored.mp4 ./deep/er/y.scored.wav ./x.avi.scored.mp4 ./x.avi.scored.wav ./x.mov.scored.wav "
            "./x.mp4.scored.wav ./x.scored.mov ./x.scored.mp4 ");
  EXPECT_EQ(tree("midi"), "./deep/er/y.mid ./x.avi.mid ./x.mov.mid ./x.mp4.mid ");
  ok("sonoreel score in/x.mp4 -o alone.mp4");
  EXPECT_TRUE(read("alone.mp4") == read("flat/x.scored.mp4"));
}

TEST_F(Batch, ABadClipIsReportedAndStopsNoOther) {
  clips({"a.mp4", "c.mp4"});
  write("in/b.mp4", "notes");
  for (int run = 0; run < 2; ++run) {
    const Outcome outcome = shell("sonoreel batch in -o out --report report.json");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("failed +in/b.mp4 +this is not a"));
    EXPECT_THAT(read("report.json"), HasSubstr(run == 0 ? "\"scored\": 2" : "\"skipped\": 2"));
  }
  EXPECT_EQ(tree(), "./a.scored.mp4 ./c.scored.mp4 ");
  EXPECT_EQ(shell("sonoreel batch in -o other --set layer.pad.gian=1").status, 2);
  EXPECT_THAT(list(), ElementsAre("in", "out", "report.json"));
}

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

TEST_F(Batch, AWorkerThatCrashesOrAKillLosesOnlyTheClipUnderWay) {
  // The largest goes first: the film, and then the stills, which take long enough to be caught at work.
  ffmpeg("-f lavfi -i nullsrc=s=64x64:d=1,noise=alls=90:allf=t ../first.mp4");
  write("in/first.mp4", read("../first.mp4"));
  for (const char* name : {"in/b.png", "in/c.png"})
    ffmpeg(fmt::format("-f lavfi -i testsrc=s=32x32 -frames:v 1 {}", name));
  const std::string command =
      "exec sonoreel batch in -o out --format wav --threads 1 --duration 3000 >table 2>/dev/null";
  const auto signal_worker = [](pid_t batch, const char* signal, const std::string& other = "0") {
    std::string worker;
    await([&] {
      worker = trim(read(fmt::format("/proc/{0}/task/{0}/children", batch)));
      return !worker.empty() && worker != other &&
             shell("ls -l /proc/" + worker + "/fd | grep -q 'out/#' && test -f out/first.scored.wav").status == 0;
    });
    ok(fmt::format("kill -{} {}", signal, worker));
    return worker;
  };
  pid_t batch = start(command);
  await([] { return shell("test -f out/first.scored.wav && sleep 0.2").status == 0; });
  signal_worker(batch, "0");
  kill(-batch, SIGKILL);
  EXPECT_EQ(wait_for(batch), 128 + SIGKILL);
  EXPECT_EQ(tree(), "./first.scored.wav ");

  batch = start("ulimit -c 0; " + command);
  signal_worker(batch, "ABRT", signal_worker(batch, "ABRT"));
  EXPECT_EQ(wait_for(batch), 1);
  EXPECT_THAT(read("table"),
              ::testing::ContainsRegex("in/b.png +its worker died .*0 scored, 1 skipped as finished, 2 failed"));
}

TEST_F(Batch, ShardsSplitAFolderAndAgreeOnOneKeyAndTempo) {
  ok("mkdir 'my clips'");
  for (int i = 0; i < 5; ++i)
    ffmpeg(fmt::format("-ss {} -t 2 -i {} -s 96x54 'my clips/{}.mp4'", 5 + 3 * i, source("samples/demo.mp4"), i));
  const std::string tables = ok(source("samples/batch-parallel.sh") + " 3 'my clips' out --same-key --midi midi");
  EXPECT_EQ(tree(), "./0.scored.mp4 ./1.scored.mp4 ./2.scored.mp4 ./3.scored.mp4 ./4.scored.mp4 ");
  EXPECT_THAT(tables, HasSubstr("3\t1 scored, 0 skipped"));
  EXPECT_EQ(ok("for f in midi/*; do midicsv $f | grep -E '^1, 0, (Tempo|Key)'; done | sort -u | wc -l"), "2\n");
  const std::string slurm =
      "SLURM_ARRAY_TASK_ID=0 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_COUNT=1 " + source("samples/batch-slurm.sbatch");
  EXPECT_THAT(ok(slurm + " 'my clips' out --same-key --midi midi"), HasSubstr("0 scored, 5 skipped"));
  EXPECT_EQ(shell("sonoreel batch 'my clips' -o out --shard 0/2").status, 2);
}

}  // namespace
}  // namespace sonoreel::test
