#include "stages/base/random.h"
#include "stages/media/frame_reader.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(PictureTiming, AnyReorderingGetsDecodingTimesThatMuxersAccept) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    PictureTiming timing{{1, 1000}, 0, 0, std::vector<PictureTiming::Packet>(1 + random.below(40))};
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

}  // namespace
}  // namespace sonoreel::test
