#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, TheFirstTuneComesBackThoughNoSceneDoes) {
  random_film(24, 5);
  const Take piece = music();
  const auto rhythm = [&](const Section& section) {
    std::vector<int> beats;
    for (const Note& note : piece.notes[Part::kLead]) {
      const double beat = piece.beat_at(note.start) - piece.beat_at(section.start);
      if (beat > -0.01 && beat < 3.99) beats.push_back(nearest(12 * beat));
    }
    return beats;
  };
  std::vector<int> written;
  for (const MotifNote& note : piece.motifs[0]) {
    if (note.beat < 4) written.push_back(nearest(12 * note.beat));
  }
  EXPECT_EQ(piece.sections.back().material, 0);
  EXPECT_GE(
      std::ranges::count_if(piece.sections, [&](const Section& s) { return s.material == 0 && rhythm(s) == written; }),
      2);
}

}  // namespace
}  // namespace sonoreel::test
