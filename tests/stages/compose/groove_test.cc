#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, APartThatACueAsksForPlaysHoweverCalmAndToTheEnd) {
  film({{1, 300, 0}});
  Cue cue{{0, reading.clock.length()}, {}, {}, [](Sample) { return 0; }, {{"kick"}}};
  cue.parts[Part::kKick] = true;
  const Take piece = music([&](Direction& d) { d.cues = {cue}; });
  EXPECT_GE(piece.notes[Part::kKick].size(), piece.bars.size());
  EXPECT_GE(piece.notes[Part::kKick].back().start, piece.chords.back().start);
  EXPECT_THAT(piece.notes[Part::kPad], IsEmpty());
}

TEST_F(Composing, SwingDelaysTheOffBeatsAndLeavesTriplets) {
  film({{1, 500, 0.01F}});
  const Take piece = music([](Direction& d) {
    d.tempo = 60, d.swing = 0.625, d.steady[Part::kTick] = true;
    d.writing[Part::kTick].figures.fill({Figure::parse("xx xxx . .", "x")});
  });
  std::vector<Sample> starts;
  for (const Note& note : std::span(piece.notes[Part::kTick]).first(6)) starts.push_back(note.start);
  EXPECT_THAT(starts, ::testing::ElementsAre(0, 30000, 48000, 64000, 80000, 192000));
}

TEST_F(Composing, TheBassPlaysAtTheClimaxAfterABreath) {
  film({{1, 400, 3e-4F}, {2, 400, 4e-3F}, {3, 400, 0.05F}, {4, 250, 2e-4F}});
  const Take piece = music([](Direction& d) { d.breath = 2, d.accents = 0; });
  const Sample climax = std::ranges::find(piece.sections, "peak", &Section::role)->start;
  EXPECT_EQ(std::ranges::count(piece.notes[Part::kBass], climax, &Note::start), 1);
  const Sample hush = piece.time_of(piece.beat_at(climax) - 1);
  for (const auto& part : piece.notes) {
    for (const Note& note : part) EXPECT_FALSE(note.start <= hush && note.end > hush);
  }
  EXPECT_NEAR(piece.rise_at(hush), 15.0 / 16, 0.01);
}

}  // namespace
}  // namespace sonoreel::test
