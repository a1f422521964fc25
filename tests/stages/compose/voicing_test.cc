#include "stages/compose/voicing.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Voicing, GuitarShapesAreThoseThatAPlayerKnows) {
  const auto shape = [](const std::string& name) {
    return shape_of(Chord::parse(name), {.voicing = Writing::Voicing::kGuitar}).notes;
  };
  EXPECT_THAT(shape("E"), ::testing::ElementsAre(40, 47, 52, 56, 59, 64));
  EXPECT_THAT(shape("C"), ::testing::ElementsAre(48, 52, 55, 60, 64));
  EXPECT_THAT(shape("D"), ::testing::ElementsAre(50, 57, 62, 66));
}

TEST(Voicing, AnyChordHasARisingShapeOfItsOwnNotes) {
  for (const char* root : {"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}) {
    for (const char* kind : {"", "m", "5", "maj7", "m9", "dim7", "13", "7#9", "/Db"}) {
      const Chord chord = Chord::parse(std::string(root) + kind);
      for (int voicing = 0; voicing < 4; ++voicing) {
        const Shape shape = shape_of(chord, {.low = 50, .high = 62, .voicing = static_cast<Writing::Voicing>(voicing)});
        ASSERT_TRUE(shape.together >= 1 && shape.together <= count(shape.notes) && std::ranges::is_sorted(shape.notes))
            << root << kind << voicing;
        for (const int note : shape.notes)
          ASSERT_TRUE(chord.holds(note) || wrap(note, 12) == chord.bass) << root << kind << voicing;
      }
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
