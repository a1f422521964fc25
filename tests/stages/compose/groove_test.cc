#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, APartThatACueAsksForPlaysHoweverCalmAndToTheEnd) {
  film({{1, 300, 0}});
  Cue cue{.end = reading.clock.length(), .intensity = 0, .layers = {{"kick"}}};
  cue.parts[Part::kKick] = true;
  const Take piece = music([&](Direction& d) { d.cues = {cue}; });
  EXPECT_GE(piece.notes[Part::kKick].size(), piece.bars.size());
  EXPECT_GE(piece.notes[Part::kKick].back().start, piece.chords.back().start);
  EXPECT_THAT(piece.notes[Part::kPad], IsEmpty());
}

}  // namespace
}  // namespace sonoreel::test
