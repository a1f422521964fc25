#include "pipeline/store/staged_file.h"
#include "tests/support/faults.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Faults, AnInputCannotOpenAnotherFile) {
  flashes("secret.ts");
  write("list.mp4", "ffconcat version 1.0\nfile secret.ts\n");
  write("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nsecret.ts\n#EXT-X-ENDLIST\n");
  for (const std::string name : {"list.mp4", "list.m3u8"})
    expect_refused("sonoreel score " + name + " -o o.mp4", 1, "give a file that holds its own picture");
  expect_refused("sonoreel score concat:secret.ts -o o.mp4", 1, "there is no such file");
}

TEST_F(Files, BroadcastStreamsMayStartMidGroupAndJumpInTime) {
  flashes("a.ts", "-g 25 -sc_threshold 0 -output_ts_offset 5000", "25", 2);
  flashes("b.ts", "-g 25 -sc_threshold 0", "25", 2);
  ok("cat a.ts b.ts >joined.ts && sonoreel score joined.ts -c ../follow.toml");
  expect_in_sync("joined.scored.mp4", {0.52, 1.52, 2.52, 3.52});
  EXPECT_THAT(shown("joined.scored.mp4").flashes,
              ::testing::Pointwise(::testing::DoubleNear(1e-6), std::vector{0.52, 1.52, 2.52, 3.52}));
  flashes("whole.ts", "-g 25 -sc_threshold 0");
  ok("tail -c +$((188 * 14 + 1)) whole.ts >late.ts");
  expect_whole("late.ts", "late.scored.mp4");
}

}  // namespace
}  // namespace sonoreel::test
