#include "tests/support/blends.h"

namespace sonoreel::test {
namespace {

TEST_F(Blends, JoinedPartsStayInSyncWhereverTheirSoundEnds) {
  flashes("short.ts", beeps(0.7) + "-c:a mp2 -output_ts_offset 900", "25", 1);
  flashes("long.ts", beeps(1.4) + "-c:a mp2", "25", 1);
  ok("cat short.ts short.ts long.ts short.ts >f.ts && sonoreel score f.ts --original keep -o kept.mkv");
  ok("ffmpeg -v error -i kept.mkv -vf fps=25,scale=1:1 -pix_fmt gray -f rawvideo levels");
  const std::string levels = read("levels");
  std::vector<double> seen;
  for (int i = 1; i < count(levels); ++i) {
    if (static_cast<uint8_t>(levels[i]) > 128 && static_cast<uint8_t>(levels[i - 1]) < 128) seen.push_back(i / 25.0);
  }
  ASSERT_EQ(seen.size(), 4);
  EXPECT_NEAR(seen[1], 1.52, 1e-9);
  EXPECT_GT(seen[3], 3.9) << "the picture waits for the long part's sound";
  EXPECT_THAT(rises(blended("f.ts").channels[0]), are_near(seen, 0.003));
  EXPECT_THAT(rises(kept("kept.mkv").channels[0]), are_near(seen, 0.012));
}

TEST_F(Blends, OneStreamThatPausesHasNotJumped) {
  const std::string between = "'not(between(t,1,13))'";
  flashes("held.ts", beeps(14) + "-c:a mp2 -fps_mode passthrough -bf 0 -vf \"select=" + between + "\"", "25", 14);
  const std::vector<double> heard = rises(blended("held.ts").channels[0]);
  ASSERT_EQ(heard.size(), 14);
  EXPECT_NEAR(heard.back(), 13.52, 0.003);
  flashes("mute.mkv", beeps(14) + "-c:a ac3 -af \"aselect=" + between + "\"", "25", 14);
  ffmpeg("-i mute.mkv -c copy -pes_payload_size 0 mute.ts");
  EXPECT_THAT(rises(blended("mute.ts").channels[0]), are_near({0.52, 13.52}, 0.007));
}

}  // namespace
}  // namespace sonoreel::test
