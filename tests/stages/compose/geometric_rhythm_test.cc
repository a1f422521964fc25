#include "stages/compose/geometric_rhythm.h"

#include <numeric>

#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(GeometricRhythm, GivesAllOfThePapersTable) {
  constexpr double kTable[] = {0.6180339887, 0.7548776662, 0.5436890127, 0.8191725134, 0.6823278038, 0.5187900637,
                               0.8566748839, 0.7548776662, 0.6518234538, 0.5086603916, 0.8812714616, 0.8000949944,
                               0.724491959,  0.6368829168, 0.5041382584, 0.8986537126, 0.8311059462, 0.7713274516,
                               0.708133776,  0.6289286919, 0.5020170552};
  int row = 0;
  for (int n = 2; n <= 7; ++n) {
    for (int k = 1; k < n; ++k) EXPECT_NEAR(GeometricRhythm(n, k).ratio(), kTable[row++], 5e-11) << n << " " << k;
  }
  EXPECT_EQ(row, 21);
}

TEST(GeometricRhythm, AnyPatternIsMonotoneAndMeetsItsCells) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int n = 2 + random.below(trial < 150 ? 20 : 3000);
    const int k = 1 + random.below(n - 1);
    const GeometricRhythm rhythm(n, k);
    const auto& cells = rhythm.cells();
    ASSERT_NEAR(std::reduce(cells.end() - k - 1, cells.end()), cells[0], 1e-9);
    ASSERT_NEAR(std::reduce(cells.begin(), cells.end()), 1, 1e-9);
    ASSERT_NEAR(rhythm.source_of(cells[0] + cells[1]), 2.0 / (n + 1), 1e-9);
    for (int i = 0; i < 500; ++i) ASSERT_LE(rhythm.source_of(i / 500.0), rhythm.source_of((i + 1) / 500.0));
  }
  EXPECT_THROW(GeometricRhythm(3, 3), UsageError);
  EXPECT_THROW(GeometricRhythm(3, 0), UsageError);
}

}  // namespace
}  // namespace sonoreel::test
