#include "stages/compose/pieces.h"
#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, EveryPieceStartsOnItsFrameAndClosesOnItsTonicAtItsOutPoint) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    random_film(24, seed);
    Random random(seed);
    Direction direction;
    direction.played.fill(true);
    if (seed % 3 == 0) direction.tempo = 97;
    std::vector<Commission> asked;
    for (Sample at = Sample{1920} * random.below(100); count(asked) < 3;) {
      const Sample until = at + Sample{1920} * (10 + random.below(300));
      asked.push_back({{{at, until + Sample{3} * kRate}, until},
                       direction,
                       Random(seed + asked.size()),
                       "",
                       count(asked) == 1 ? "" : "hero"});
      at = asked.back().place.end + Sample{1920} * random.below(50);
    }
    const Take take = compose(reading, frames(), asked);
    expect_whole(take);
    for (int i = 0; i < 3; ++i) {
      const Piece& piece = take.pieces[i];
      EXPECT_EQ(piece.cadence, asked[i].place.cadence);
      EXPECT_EQ(take.chord_at(piece.cadence).chord.root, piece.key.tonic);
      EXPECT_EQ(take.bars_around({piece.start, piece.start + 1}).start, piece.start);
      EXPECT_GT(std::ranges::count(take.notes[Part::kPad], piece.start, &Note::start), 0);
      EXPECT_EQ(std::ranges::count(take.notes[Part::kBass], piece.cadence, &Note::start), 1);
    }
    for (const auto& notes : take.notes) {
      for (const Note& note : notes) EXPECT_NE(span_at(take.pieces, note.start), nullptr);
    }
    const auto tune = [&](int piece) { return take.motifs[take.section_at(take.pieces[piece].start).material]; };
    EXPECT_EQ(tune(0), tune(2));
  }
}

}  // namespace
}  // namespace sonoreel::test
