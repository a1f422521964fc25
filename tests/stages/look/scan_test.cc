#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Scan, EachRowCrossesTheFrameAtItsOwnRate) {
  Raster ramp(256, 10);
  for (size_t i = 0; i < ramp.bytes.size(); ++i) ramp.bytes[i] = i % 3 == 0 ? i / 3 % 256 : i / 3 / 256;
  const ScanPlan plan{kRate, ColumnGrid::per_second(50, kRate), 30, 3, 0.1};
  std::vector<Rgb> column(30);
  for (const int c : {0, 7, 333, 180001}) {
    plan.scan(ramp.picture(), c, column);
    for (int row = 0; row < 30; ++row) {
      ASSERT_NEAR(column[row].r * 255, std::floor(256 * fraction(c / 50.0 * (3 - 0.1 * row) + 1e-8)), 1e-3);
      const int source_row = 9 - row / 3;
      ASSERT_NEAR(column[row].g * 255, source_row, 1e-3);
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
