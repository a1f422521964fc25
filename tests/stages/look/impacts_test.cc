#include "stages/base/random.h"
#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

std::vector<int> impact_frames(const Reading& reading) {
  std::vector<int> frames(reading.impacts.size());
  std::ranges::transform(reading.impacts, frames.begin(), &Impact::frame);
  return frames;
}

TEST_F(Looking, ABallLandsOnItsFrameAndInItsPlace) {
  const Reading reading = look(110, bouncing({-8, 14, 45, 63, 92, 125}));
  EXPECT_THAT(impact_frames(reading), ::testing::ElementsAre(14, 45, 63, 92));
  for (const Impact& impact : reading.impacts) {
    EXPECT_NEAR(impact.x, 0.75, 0.05);
    EXPECT_NEAR(impact.y, 0.2, 0.12);
    EXPECT_GT(impact.strength, 0.6);
  }
  EXPECT_TRUE(reading.pulses.empty());
}

TEST_F(Looking, WhatStopsOrAppearsIsAnImpactAndWhatPassesIsNot) {
  EXPECT_THAT(impact_frames(look(50, [](int frame, double x,
                                        double y) { return ball(0.7 - 0.06 * std::max(25 - frame, 0), 0.5, x, y); })),
              ::testing::ElementsAre(25));
  EXPECT_THAT(
      impact_frames(look(50, [](int frame, double x, double y) { return ball(frame < 30 ? -1 : 0.4, 0.5, x, y); })),
      ::testing::ElementsAre(30));
  EXPECT_THAT(
      impact_frames(look(70, [](int frame, double x, double y) { return ball(-0.2 + 0.02 * frame, 0.5, x, y); })),
      ::testing::IsEmpty());
}

TEST_F(Looking, CutsFlickerGrainAndCameraMovesAreNoImpacts) {
  Random random(1);
  const Painter painters[] = {
      edit, [](int frame, double x, double y) { return scenery(1, x, y) * (frame % 12 == 0 ? 0.7F : 1); },
      [&](int, double x, double y) { return scenery(1, x, y) + grey(random.between(-0.15, 0.15)); },
      [](int frame, double x, double y) { return scenery(1, x + 0.02 * std::min(frame, 40), y); }};
  for (const Painter& painter : painters) {
    const Reading reading = look(75, painter);
    EXPECT_THAT(impact_frames(reading), ::testing::IsEmpty()) << &painter - painters;
    EXPECT_TRUE(reading.pulses.empty()) << &painter - painters;
  }
}

}  // namespace
}  // namespace sonoreel::test
