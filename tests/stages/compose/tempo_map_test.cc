#include "stages/compose/tempo_map.h"

#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(TempoMap, MeetsCutsWithoutLurching) {
  Random random(1);
  int cuts = 0;
  int met = 0;
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<Anchor> anchors;
    Sample at = 0;
    for (int i = random.below(30); i > 0; --i) anchors.push_back({at += Sample{1920} * (30 + random.below(150)), 2});
    const Sample length = at + 1 + random.below(200000);
    const std::vector<Sample> beats = fit_beats(anchors, length, {30000, 24000, 40000});
    ASSERT_EQ(beats[0], 0);
    ASSERT_GE(beats.back(), length);
    ASSERT_LT(beats[beats.size() - 2], length);
    for (size_t i = 2; i < beats.size(); ++i)
      ASSERT_NEAR(Ratio({beats[i] - beats[i - 1], beats[i - 1] - beats[i - 2]}).value(), 1, 0.08);
    for (const Anchor& anchor : anchors) ++cuts, met += std::ranges::binary_search(beats, anchor.at) ? 1 : 0;
  }
  EXPECT_GT(met, 0.95 * cuts);
}

TEST(TempoMap, KeepsToItsRangeWhenThatMeetsTheCutsToo) {
  // Six beats to a cut would be nearer to the wanted period than five, but too short.
  const std::vector<Sample> beats = fit_beats({{168000, 2}, {336000, 2}}, 504000, {30000, 30000, 36000});
  EXPECT_EQ(beats[1], 33600);
}

}  // namespace
}  // namespace sonoreel::test
