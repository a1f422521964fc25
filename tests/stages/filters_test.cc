#include <numeric>

#include "stages/base/random.h"
#include "stages/filters/geometric_rhythm.h"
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

class Filters : public Workshop {
 protected:
  static Block filtered(const std::string& scale, const std::string& filters, double seconds = 1,
                        const std::string& more = "", const std::string& image = "1") {
    return play(
        fmt::format("scale.s = {{ type = 'chromatic-harmonic', {} }}\nimage.i = {{ source = 'formula', formula = '{}', "
                    "columns_per_second = 1000 }}\n{}\n"
                    "layer.l = {{ type = 'sonograph', image = 'i', scale = 's', gain = 3.0103, filters = [{}] }}",
                    scale, image, more, filters),
        seconds);
  }
  static constexpr const char* kTwoOctaves = "base = 880, semitones = 24, harmonics = 1";
  static constexpr const char* kOneLine = "base = 6000, semitones = 1, harmonics = 1";

  static double semitone(Samples samples, int step) { return amplitude_at(samples, 880 * std::exp2(step / 12.0)); }
  static std::vector<int> sounding(Samples samples) {
    std::vector<int> steps;
    for (int step = 0; step < 24; ++step) {
      if (semitone(samples, step) > 0.01) steps.push_back(step);
    }
    return steps;
  }
};

TEST_F(Filters, HarmonicWeightsEachRank) {
  const std::pair<const char*, std::array<double, 4>> cases[] = {
      {"", {1, 0.75, 0.5, 0.25}},
      {", rolloff = 2", {1, 1 / 4.0, 1 / 9.0, 1 / 16.0}},
      {", weights = [0.5, 1, 0.2], even = 0.1", {0.5, 0.1, 0.2, 0}}};
  for (const auto& [keys, levels] : cases) {
    const Block sound =
        filtered("base = 500, semitones = 1, harmonics = 4", fmt::format("{{ type = 'harmonic'{} }}", keys));
    for (int rank = 0; rank < 4; ++rank)
      EXPECT_NEAR(amplitude_at(part(sound, 0.1, 1), 500 * (rank + 1)), levels[rank], 1e-4) << keys;
  }
}

TEST_F(Filters, ChordsByIntervalsOrByNameChangeOverEqualSpans) {
  const Block sound = filtered(kTwoOctaves, "{ type = 'chord', chords = [[0, 3, 6, 10], 'C', 'd dorian'] }", 1.5);
  EXPECT_THAT(sounding(part(sound, 0.01, 0.5)), ElementsAre(0, 3, 6, 10, 12, 15, 18, 22));
  EXPECT_THAT(sounding(part(sound, 0.51, 1)), ElementsAre(3, 7, 10, 15, 19, 22));
  EXPECT_THAT(sounding(part(sound, 1.01, 1.5)), ElementsAre(0, 2, 3, 5, 7, 8, 10, 12, 14, 15, 17, 19, 20, 22));
}

TEST_F(Filters, AnyChordPassesExactlyItsPitchClasses) {
  Random random(2);
  for (int trial = 0; trial < 6; ++trial) {
    const int a = random.below(40) - 12, b = random.below(40) - 12;
    std::vector<int> wanted;
    for (int step = 0; step < 24; ++step) {
      if (wrap(step - a, 12) == 0 || wrap(step - b, 12) == 0) wanted.push_back(step);
    }
    EXPECT_EQ(sounding(part(filtered(kTwoOctaves, fmt::format("{{ type = 'chord', chords = [[{}, {}]] }}", a, b), 0.3),
                            0.01, 0.3)),
              wanted);
  }
}

TEST_F(Filters, ChangesCanBeSmoothEarlyAndRepeated) {
  const Block sound =
      filtered(kOneLine, "{ type = 'chord', chords = [[0], [1]], every = 1, smooth = 0.4, early = 0.1 }", 2.5);
  for (const auto& [at, wanted] : {std::pair{0.6, 1.0}, {0.8, 0.75}, {0.9, 0.5}, {1.2, 0.0}, {1.9, 0.5}, {2.2, 1.0}}) {
    EXPECT_NEAR(rms(part(sound, at, at + 0.002)) * std::numbers::sqrt2, wanted, 0.01) << at;
  }
}

TEST_F(Filters, RegistersCanHaveDifferentChords) {
  const Block sound = filtered(
      kTwoOctaves,
      "{ type = 'chord', chords = ['Am7'], high = 1760, tones = 2 }, { type = 'mode', modes = 'C', low = 1760 }");
  EXPECT_THAT(sounding(part(sound, 0.1, 1)), ElementsAre(0, 7, 15, 19, 22));
}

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

TEST_F(Filters, APaintedMaskTheBrightestNotesAndAFormulaShadeTheImage) {
  paint("mask.ppm", 1, 24, [](int, double, double y) { return grey(y < 0.125 ? 0.4 : 0); });
  const Block masked =
      filtered(kTwoOctaves, "{ type = 'image', image = 'm' }", 0.5, "image.m = { source = 'file', file = 'mask.ppm' }");
  EXPECT_THAT(sounding(part(masked, 0.1, 0.5)), ElementsAre(0, 1, 2));
  EXPECT_NEAR(semitone(part(masked, 0.1, 0.5), 1), 0.4, 1e-3);
  EXPECT_THAT(sounding(part(filtered(kTwoOctaves, "{ type = 'brightest', notes = 2 }", 0.5, "", "y"), 0.1, 0.5)),
              ElementsAre(22, 23));
  EXPECT_THAT(
      sounding(part(filtered(kTwoOctaves, "{ type = 'formula', formula = 'value * (abs(note - 85) < 1.5)' }", 0.5), 0.1,
                    0.5)),
      ElementsAre(3, 4, 5));
}

}  // namespace
}  // namespace sonoreel::test
