#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, VoicesMoveSmoothlyAreOpenInTheBassAndSometimesLinger) {
  random_film(40, 1);
  const Take piece = music();
  const std::vector<Note>& pad = piece.notes[Part::kPad];
  int moves = 0, steps = 0, off_the_change = 0;
  for (const Note& note : pad) {
    int nearest_before = 99;
    for (const Note& other : pad) {
      if (other.end == note.start) nearest_before = std::min(nearest_before, std::abs(other.pitch - note.pitch));
      const bool together = other.start == note.start && other.pitch > note.pitch;
      ASSERT_FALSE(together && note.pitch < 55 && other.pitch - note.pitch < 5);
    }
    moves += nearest_before < 99 ? 1 : 0;
    steps += nearest_before <= 3 ? 1 : 0;
    off_the_change +=
        piece.chord_at(note.start).start != note.start && piece.section_at(note.start).start != note.start ? 1 : 0;
  }
  EXPECT_GT(steps, 0.7 * moves);
  EXPECT_GT(off_the_change, 5);
}

}  // namespace
}  // namespace sonoreel::test
