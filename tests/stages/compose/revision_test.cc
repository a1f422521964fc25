#include "stages/compose/pieces.h"
#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

class Revising : public Composing {
 protected:
  static constexpr Span kSpan{Sample{30} * kRate, Sample{48} * kRate};

  Revising() { random_film(22, 4), plain = music(); }

  // Also checks that nothing changes elsewhere.
  Take with(const std::function<void(Cue&)>& set, double reach = 2.5) {
    Cue cue{kSpan};
    cue.revises = true;
    set(cue);
    Take revised = music([&](Direction& d) { d.cues = {cue}; });
    expect_whole(revised);
    EXPECT_EQ(share_kept(plain, revised, {0, kSpan.start - reading.clock.samples(reach)}), 1);
    EXPECT_EQ(share_kept(plain, revised, {kSpan.end + reading.clock.samples(reach), INT64_MAX}), 1);
    return revised;
  }

  static auto notes_inside(const Take& take) {
    return std::ranges::count_if(take.notes[Part::kArp], [](const Note& note) { return kSpan.holds(note.start); });
  }

  Take plain;
};

TEST_F(Revising, ASeedGivesItsSpanOtherNotesOnTheSameBeats) {
  const Take one = with([](Cue& cue) { cue.seed = 1; });
  const Take two = with([](Cue& cue) { cue.seed = 2; });
  EXPECT_EQ(one.beats, plain.beats);
  EXPECT_LT(share_kept(plain, one, kSpan), 0.7);
  EXPECT_LT(share_kept(one, two, kSpan), 0.7);
}

TEST_F(Revising, DensityChangesTheFiguresAndKeepsTheChords) {
  const Take sparse = with([](Cue& cue) { cue.density = 0; });
  const Take busy = with([](Cue& cue) { cue.density = 1; });
  EXPECT_GT(notes_inside(busy), notes_inside(sparse) * 3 / 2);
  EXPECT_EQ(progression(busy), progression(plain));
}

TEST_F(Revising, MoodChangesTheMode) {
  const Sample middle = (kSpan.start + kSpan.end) / 2;
  EXPECT_TRUE(with([](Cue& cue) { cue.mood = -1; }).chord_at(middle).key.is_minor());
  EXPECT_FALSE(with([](Cue& cue) { cue.mood = 1; }).chord_at(middle).key.is_minor());
}

TEST_F(Revising, ATempoHoldsInItsSpan) {
  for (const double tempo : {50, 140}) {
    const Take take = with([&](Cue& cue) { cue.tempo = tempo; }, 4.7);
    for (Sample at = kSpan.start + Sample{2} * kRate; at < kSpan.end - Sample{2} * kRate; at += kRate)
      EXPECT_NEAR(take.tempo_at(at), tempo, 0.01 * tempo);
  }
}

TEST_F(Revising, AHitIsStruckOnItsSample) {
  EXPECT_EQ(std::ranges::count(with([](Cue& cue) { cue.hit = 1; }, 7).notes[Part::kImpact], kSpan.start, &Note::start),
            1);
}

TEST_F(Revising, ALockKeepsItsSpanUnderAnotherSeedAndTempo) {
  const Take other = music(
      [&](Direction& d) {
        d.tempo = 133;
        d.locked = passages_of(plain, {{plain.bars_around(kSpan)}});
      },
      9);
  expect_whole(other);
  EXPECT_EQ(share_kept(plain, other, kSpan), 1);
  EXPECT_NEAR(other.tempo_at(kRate), 133, 0.1);
}

TEST_F(Revising, TheTuneRestsUnderSpeechAndAnswersInItsPauses) {
  std::vector<Span> speech;
  for (Sample at = 5; at < 60; at += 9) speech.push_back({at * kRate, (at + 5) * kRate});
  const Take take = music([&](Direction& d) { d.speech = speech; });
  const auto sounding = [](const std::vector<Note>& notes, Span span) {
    return std::ranges::count_if(notes, [&](const Note& note) {
      return !span.within({note.start, note.end}).is_empty();
    });
  };
  ptrdiff_t before = 0;
  ptrdiff_t after = 0;
  for (const Span& span : speech) {
    EXPECT_EQ(sounding(take.notes[Part::kLead], span), 0);
    EXPECT_GT(sounding(take.notes[Part::kLead], {span.end, span.end + Sample{4} * kRate}), 0) << span.end;
    before += sounding(plain.notes[Part::kArp], span);
    after += sounding(take.notes[Part::kArp], span);
  }
  EXPECT_LT(after, before * 3 / 4);
}

}  // namespace
}  // namespace sonoreel::test
