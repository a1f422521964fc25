#include "stages/base/random.h"
#include "stages/media/film.h"
#include "stages/media/frame_reader.h"
#include "tests/support/files.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(PictureTiming, AnyReorderingGetsDecodingTimesThatMuxersAccept) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    PictureTiming timing{{1, 1000}, {}, 0, std::vector<PictureTiming::Packet>(1 + random.below(40))};
    for (auto& packet : timing.packets) packet.shown_at = std::exchange(timing.end, timing.end + 1 + random.below(80));
    for (int i = 1; i < count(timing.packets); ++i)
      std::swap(timing.packets[i], timing.packets[i - random.below(std::min(i, 4))]);
    timing.repair();
    for (size_t i = 0; i < timing.packets.size(); ++i) {
      ASSERT_EQ(timing.packets[i].pts, timing.packets[i].shown_at);
      ASSERT_LE(timing.packets[i].dts, timing.packets[i].pts);
      ASSERT_TRUE(i == 0 || timing.packets[i].dts > timing.packets[i - 1].dts);
    }
  }
}

TEST_F(Files, ASteadyRateThatMatroskaRoundedIsSteadyAgain) {
  for (const char* rate : {"60", "24000/1001", "60000/1001", "90"}) {
    flashes("f.mkv", "", rate, 2);
    for (const char* options : {"", "--reencode"}) {
      ok(fmt::format("sonoreel score f.mkv -o o.mp4 --overwrite {}", options));
      EXPECT_EQ(ok("ffprobe -v error -select_streams v -show_entries packet=pts -of csv=p=0 o.mp4 | grep . | sort -n | "
                   "awk 'NR > 1 { print $1 - p } { p = $1 }' | sort -u | wc -l"),
                "1\n")
          << rate << options;
      EXPECT_EQ(Film::open("o.mp4").labels.frame_rate.value(), Film::open("f.mkv").labels.frame_rate.value());
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
