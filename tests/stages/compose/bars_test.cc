#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, StrictBarsNeverLeaveTheMetre) {
  for (int seed = 0; seed < 20; ++seed) {
    random_film(1 + seed, seed);
    const int metre = 2 + seed % 6;
    const Take piece = music([&](Direction& d) {
      d.beats_per_bar = metre, d.strict_bars = true;
      if (seed % 2 == 0) d.tempo = 100;
    });
    for (int bar = 0; bar < count(piece.bars); ++bar) ASSERT_EQ(piece.bars[bar].first_beat, bar * metre) << seed;
    ASSERT_EQ(piece.chords.back().chord, piece.key.chord_on(0)) << seed;
  }
}

TEST_F(Composing, WithoutCuesEveryBarIsInTheMetreAndSectionsStartOnBarLines) {
  for (int seed = 0; seed < 20; ++seed) {
    random_film(1 + 2 * seed, seed);
    const Take piece = music();
    for (int bar = 0; bar < count(piece.bars); ++bar) ASSERT_EQ(piece.bars[bar].first_beat, 4 * bar) << seed;
    for (const Section& section : piece.sections) ASSERT_EQ(std::fmod(piece.beat_at(section.start), 4), 0) << seed;
  }
}

}  // namespace
}  // namespace sonoreel::test
