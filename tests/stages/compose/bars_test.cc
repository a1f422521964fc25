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

}  // namespace
}  // namespace sonoreel::test
