#include <fcntl.h>
#include <sys/file.h>

#include "pipeline/store/staged_file.h"

#include <csignal>

#include "stages/base/platform.h"
#include "tests/support/faults.h"

namespace sonoreel::test {
namespace {

bool has_nameless_files() {
  const int descriptor = platform::open_nameless(".", 0600);
  return descriptor >= 0 && close(descriptor) == 0;
}

TEST_F(Faults, AFileThatAppearsDuringTheWorkIsNotReplaced) {
  StagedFile file("late.wav", false);
  file.write("ours");
  write("late.wav", "theirs");
  EXPECT_THAT(error_of([&] { file.commit(); }), HasSubstr("the file exists"));
  EXPECT_EQ(read("late.wav"), "theirs");
}

TEST_F(Faults, ASignalLeavesNothingBehind) {
  paint("still.ppm", 8, 8, [](int, double x, double y) { return scenery(1, x, y); });
  write("o.wav", "mine");
  ok("mkdir ../tmp");
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    const pid_t process = start(
        "TMPDIR=../tmp exec sonoreel score still.ppm --duration 3000 -o o.wav --overwrite --midi o.mid 2>/dev/null");
    await([&] {
      return shell(fmt::format("ls -l /proc/{}/fd | grep -q 'sonoreel-test.*/tmp/.*deleted' && ls -l /proc/{}/fd | "
                               "grep -q /work/",
                               process, process))
                 .status == 0;
    });
    kill(process, signal);
    EXPECT_EQ(wait_for(process), 128 + signal);
    // Where files cannot be nameless, a kill leaves hidden ones for the next run to clear away.
    if (signal == SIGKILL && !has_nameless_files())
      ok("sonoreel score still.ppm --duration 1 -o o.wav --overwrite --midi o.mid && rm o.mid && printf mine >o.wav");
    EXPECT_THAT(list(), ElementsAre("o.wav", "still.ppm"));
    EXPECT_THAT(list("../tmp"), IsEmpty());
    EXPECT_EQ(read("o.wav"), "mine");
  }
}

TEST_F(Faults, AnOutputUnderWayIsNeitherLockedNorSweptAway) {
  StagedFile first("o.wav", true);
  first.write("first");
  // On an SMB share, a lock would bar the libraries that open it by its path.
  const int other = open(first.destination().path.c_str(), O_RDWR);
  EXPECT_EQ(flock(other, LOCK_EX | LOCK_NB), 0);
  close(other);
  { const StagedFile second("o.wav", true); }
  first.commit();
  EXPECT_EQ(read("o.wav"), "first");
}

TEST_F(Faults, AnOutputIsSyncedBeforeItIsNamedAndItsFolderAfter) {
  if (shell("strace true").status != 0) GTEST_SKIP() << "processes cannot be traced here";
  flashes("f.mp4", "", "25", 1);
  // LeakSanitizer cannot work in a traced process.
  EXPECT_EQ(ok("LSAN_OPTIONS=detect_leaks=0 strace -fqq -z -e signal=none -e trace=fsync,link,linkat -o ../calls "
               "sonoreel score f.mp4 -q "
               "--no-cache --midi o.mid && grep -oE 'fsync|link' ../calls | xargs"),
            "fsync fsync link fsync link fsync\n");
}

}  // namespace
}  // namespace sonoreel::test
