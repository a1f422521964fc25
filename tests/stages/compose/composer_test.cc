#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, AnyFilmGetsAWellFormedPieceThatEndsAtHome) {
  for (int seed = 0; seed < 25; ++seed) {
    random_film(1 + seed, seed);
    const Take piece = music(nullptr, seed);
    const Sample length = reading.clock.length();
    const auto covers = [&](const auto& spans) {
      Sample at = 0;
      for (const auto& span : spans) at = span.start == at && span.end > at ? span.end : -1;
      return at == length;
    };
    ASSERT_TRUE(covers(piece.shots) && covers(piece.sections) && covers(piece.chords)) << seed;
    ASSERT_EQ(piece.chords.back().chord, piece.key.chord_on(0));
    ASSERT_EQ(wrap(piece.notes[Part::kLead].back().pitch, 12), piece.key.tonic);
    ASSERT_EQ(piece.notes[Part::kBass].back().end, length);
    for (int part = 0; part < kParts; ++part) {
      ASSERT_TRUE(std::ranges::is_sorted(piece.notes[part], {}, &Note::start));
      for (const Note& note : piece.notes[part])
        ASSERT_TRUE(note.start >= 0 && note.start < note.end && note.end <= length);
    }
    for (const Note& note : piece.notes[Part::kLead]) {
      ASSERT_TRUE(piece.chord_at(note.start).key.scale().holds(note.pitch) ||
                  piece.chord_at(note.end - 1).key.scale().holds(note.pitch))
          << seed;
    }
  }
}

TEST_F(Composing, AnotherSeedIsAnotherTakeInTheSameKey) {
  random_film(12, 4);
  EXPECT_EQ(progression(music(nullptr, 1)), progression(music(nullptr, 1)));
  EXPECT_NE(progression(music(nullptr, 1)), progression(music(nullptr, 2)));
  EXPECT_EQ(music(nullptr, 1).key, music(nullptr, 2).key);
}

TEST_F(Composing, HalfASecondGetsAChordAndBlackGetsNothing) {
  film({{1, 12, 0.01F}});
  EXPECT_EQ(music().notes[Part::kPad].size(), 4);
  film({{-1, 100, 0}});
  for (const auto& part : music().notes) EXPECT_THAT(part, IsEmpty());
  film({{1, 100, 0.01F}, {-1, 100, 0}, {2, 100, 0.01F}});
  for (const auto& part : music().notes) {
    for (const Note& note : part) EXPECT_FALSE(note.start > Sample{4} * kRate && note.start < Sample{8} * kRate);
  }
}

TEST_F(Composing, ATrimAtTheEndLeavesTheFirstHalfAlone) {
  double kept = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    std::vector<TestShot> shots(20);
    for (TestShot& shot : shots)
      shot = {random.below(1000), 50 + random.below(90), static_cast<float>(std::pow(10, random.between(-3.5, -1.3)))};
    film(shots);
    const Take whole = music();
    shots.back().frames -= 25;
    film(shots);
    const Take trimmed = music();
    int notes = 0;
    int same = 0;
    for (int part = 0; part < kParts; ++part) {
      for (const Note& note : whole.notes[part]) {
        if (note.start > reading.clock.length() / 2) break;
        ++notes;
        same += std::ranges::any_of(
                    trimmed.notes[part],
                    [&](const Note& other) { return other.pitch == note.pitch && other.start == note.start; })
                    ? 1
                    : 0;
      }
    }
    kept += 0.1 * same / notes;
  }
  EXPECT_GT(kept, 0.85);
}

}  // namespace
}  // namespace sonoreel::test
