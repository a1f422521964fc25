#include <csignal>

#include "stages/base/text.h"
#include "tests/support/batches.h"

namespace sonoreel::test {
namespace {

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
             shell("ls -l /proc/" + worker + "/fd | grep -qE 'out/(#|.sonoreel-)' && test -f out/first.scored.wav")
                     .status == 0;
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

}  // namespace
}  // namespace sonoreel::test
