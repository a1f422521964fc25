#include "tests/support/sonographs.h"

namespace sonoreel::test {
namespace {

TEST_F(Sonograph, AStrokeLightsTheStepsThatItPasses) {
  const Block sound =
      lines("3000, 4000, 5000, 6000", "0",
            "strokes = [{ points = [0.2, 0.9, 0.59, 0.9], level = 0.5 }, { points = [1, 0.125, 2.2, 0.875] }]", 2.5);
  EXPECT_EQ(rms(part(sound, 0, 0.19)), 0);
  EXPECT_NEAR(amplitude_at(part(sound, 0.3, 0.6), 6000), 0.5 * kCentre, 1e-4);
  EXPECT_LT(rms(part(sound, 0.71, 0.99)), 1e-6);
  for (int step = 0; step < 4; ++step)
    EXPECT_NEAR(strongest_hz(part(sound, 1.05 + 0.4 * step, 1.15 + 0.4 * step), 100, 9000), 3000 + 1000 * step, 3);
}

TEST_F(Sonograph, AStrokeOfNoLevelErasesTheImageAndEarlierStrokes) {
  const Block sound =
      lines("3000, 4000, 5000, 6000", "0.5",
            "strokes = [{ points = [0, 0.4, 1, 0.4] }, { points = [0, 0.375, 1, 0.375], thickness = 3, level = 0 }]");
  EXPECT_LT(rest_db(part(sound, 0.2, 1), {6000}), -100);
  EXPECT_THAT(error_of([] { lines("3000", "0", "strokes = [{ points = [0, 2] }]"); }), HasSubstr("from 0 to 1"));
  EXPECT_THAT(error_of([] { lines("3000", "0", "strokes = [{ points = [0] }]"); }), HasSubstr("pairs"));
}

}  // namespace
}  // namespace sonoreel::test
