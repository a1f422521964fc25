#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, BuildsToThePeakAndLeavesSpaceInTheCalm) {
  film({{1, 250, 3e-4F}, {2, 250, 4e-3F}, {3, 250, 0.05F}, {4, 250, 2e-4F}});
  const Take piece = music();
  const auto notes_in = [&](int shot) {
    int notes = 0;
    for (const auto& part : piece.notes)
      notes += static_cast<int>(std::ranges::count(part, shot, [](const Note& note) { return note.start / 480000; }));
    return notes;
  };
  EXPECT_EQ(piece.section_at(Sample{25} * kRate).role, "peak");
  EXPECT_GT(notes_in(2), 2 * notes_in(0));
  EXPECT_GT(notes_in(2), 2 * notes_in(3));
}

}  // namespace
}  // namespace sonoreel::test
