#include "tests/support/filtering.h"

namespace sonoreel::test {
namespace {

TEST_F(Filters, APulseGateOpensAtItsRateWithItsLevels) {
  const Block sound = filtered(kOneLine, "{ type = 'pulse', rate = 4, duty = 0.2, levels = [1, 0, 0.8] }", 1.2);
  const auto near = [](double at) { return ::testing::DoubleNear(at, 0.0011); };
  EXPECT_THAT(rises(sound.channels[0]), ElementsAre(near(0), near(0.5), near(0.75)));
  EXPECT_EQ(rms(part(sound, 0.052, 0.5)), 0);
}

TEST_F(Filters, APulseShorterThanAColumnIsNotLost) {
  const Block sound = play(
      "scale.s = { type = 'list', frequencies = [3000] }\nimage.i = { source = 'formula', formula = '1' }\n"
      "layer.a = { type = 'sonograph', scale = 's', image = 'i', columns_per_second = 50, filters = [{ type = 'pulse', "
      "rate = 8, duty = 0.1 }] }",
      2);
  for (int pulse = 1; pulse < 16; ++pulse) {
    EXPECT_GT(rms(part(sound, pulse / 8.0 - 0.02, pulse / 8.0 + 0.06)), 0.05) << pulse;
    EXPECT_EQ(rms(part(sound, pulse / 8.0 - 0.05, pulse / 8.0 - 0.02)), 0) << pulse;
  }
}

TEST_F(Filters, StretchPutsPulsesOnTheGeometricCellsEitherWay) {
  for (const bool slow : {false, true}) {
    const Block sound = filtered(
        kOneLine,
        fmt::format(
            "{{ type = 'pulse', rate = '7 / duration' }}, {{ type = 'stretch', n = 6, k = 2, direction = '{}' }}",
            slow ? "slow" : "accelerate"),
        4);
    const std::vector<double> times = rises(sound.channels[0]);
    ASSERT_EQ(times.size(), 7);
    const double q = slow ? 1 / 0.8000949944 : 0.8000949944;
    for (int i = 0; i < 7; ++i) EXPECT_NEAR(times[i], 4 * (1 - std::pow(q, i)) / (1 - std::pow(q, 7)), 0.002);
  }
}

TEST_F(Filters, APaintedPatternBendsTimeBandByBand) {
  // The lower half is the identity, and the upper half plays backwards.
  paint("pattern.ppm", 256, 2, [](int, double x, double y) { return grey(y < 0.5 ? x : 1 - x); });
  const Block sound = filtered(kTwoOctaves, "{ type = 'stretch', pattern = 'p', bands = 2 }", 1,
                               "image.p = { source = 'file', file = 'pattern.ppm' }", "x < 0.3 && mod(row, 12) == 1");
  EXPECT_THAT(sounding(part(sound, 0, 0.28)), ElementsAre(1));
  EXPECT_THAT(sounding(part(sound, 0.72, 1)), ElementsAre(13));
}

}  // namespace
}  // namespace sonoreel::test
