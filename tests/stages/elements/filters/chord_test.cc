#include "stages/base/random.h"
#include "tests/support/filtering.h"

namespace sonoreel::test {
namespace {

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

}  // namespace
}  // namespace sonoreel::test
