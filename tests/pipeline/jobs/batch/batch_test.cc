#include "tests/support/batches.h"

namespace sonoreel::test {
namespace {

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
