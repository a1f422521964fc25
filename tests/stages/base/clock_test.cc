#include "stages/base/clock.h"

#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(ColumnGrid, EverySampleLiesInTheColumnThatItIsGiven) {
  Random random(1);
  for (int trial = 0; trial < 5000; ++trial) {
    const ColumnGrid grid = ColumnGrid::per_second(std::round(random.between(1, 800000)) / 100, 44100);
    const auto at = static_cast<Sample>(random.between(0, 4e9));
    ASSERT_LE(grid.start(grid.column_at(at)), at);
    ASSERT_GT(grid.start(grid.column_at(at) + 1), at);
  }
}

TEST(ColumnGrid, DoesNotDriftOverADay) {
  EXPECT_EQ(ColumnGrid::per_second(30000.0 / 1001, 48000).start(30000 * 86), Sample{48000} * 1001 * 86);
  EXPECT_EQ(ColumnGrid::per_second(0.7, 44100).start(60480), Sample{44100} * 86400);
}

TEST(Clock, AFrameIsShownFromItsOwnFirstSample) {
  const Clock clock(48000, {0, 2000, 2001, 9000}, 10000);
  EXPECT_THAT((std::vector{clock.frame_at(-5), clock.frame_at(1999), clock.frame_at(2000), clock.frame_at(8999),
                           clock.frame_at(99999)}),
              ElementsAre(0, 0, 1, 2, 3));
}

}  // namespace
}  // namespace sonoreel::test
