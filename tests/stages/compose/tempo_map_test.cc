#include "stages/compose/tempo_map.h"
#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(TempoMap, StaysSteadyWhateverItIsAskedToMeet) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<Anchor> anchors;
    Sample at = 0;
    for (int i = random.below(30); i > 0; --i) anchors.push_back({at += Sample{1920} * (30 + random.below(150)), 2});
    const Sample length = at + 1 + random.below(200000);
    const std::vector<Sample> beats = fit_beats(anchors, length, {30000, 24000, 40000}).beats;
    ASSERT_EQ(beats[0], 0);
    ASSERT_GE(beats.back(), length);
    ASSERT_LT(beats[beats.size() - 2], length);
    for (size_t i = 2; i < beats.size(); ++i)
      ASSERT_NEAR(Ratio({beats[i] - beats[i - 1], beats[i - 1] - beats[i - 2]}).value(), 1, 0.016);
  }
}

TEST(TempoMap, ChoosesTheTempoThatPutsSectionsOnBarLinesAndMeetsEveryHit) {
  using enum Anchor::Kind;
  // Seventeen beats to a section would be nearer to the wanted period than sixteen.
  const BeatMap map =
      fit_beats({{512000, 2, kOpening}, {1024000, 2, kOpening}, {1300123, 8, kCue}}, 1500000, {30000, 24000, 40000});
  EXPECT_EQ(map.beats[16], 512000);
  EXPECT_EQ(map.beats[32], 1024000);
  EXPECT_EQ(map.beats.at(map.restarts.at(0)), 1300123);
}

}  // namespace
}  // namespace sonoreel::test
