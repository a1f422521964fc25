#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, AStrongImpactIsStruckOnItsFrameAndInItsPlace) {
  film({{1, 500, 0.01F}});
  reading.impacts = {{103, 0.9F, 0.1F, 0.5F}, {211, 0.4F, 0.5F, 0.5F}, {307, 0.9F, 0.8F, 0.5F}};
  const auto placed = [&](double amount) {
    std::vector<std::pair<Sample, int>> found;
    const Take piece = music([&](Direction& d) { d.impacts = amount; });
    for (const Note& note : piece.notes[Part::kAccent]) {
      if (note.pan) found.emplace_back(note.start, nearest(10 * *note.pan));
    }
    return found;
  };
  EXPECT_THAT(placed(0.5), ::testing::ElementsAre(std::pair(Sample{103} * 1920, -7), std::pair(Sample{307} * 1920, 5)));
  EXPECT_EQ(placed(1).size(), 3);
  EXPECT_TRUE(placed(0).empty());
}

TEST_F(Composing, ARunOfImpactsIsRhythmAndItsPulseIsTheTempo) {
  film({{1, 500, 0.01F}});
  Pulse pulse{.confidence = 1};
  for (int frame = 18; frame < 490; frame += 14) {
    reading.impacts.push_back({frame, 0.9F, 0.5F, 0.2F});
    pulse.landings.push_back(frame / 25.0);
  }
  reading.pulses = {pulse};
  const Take piece = music();
  EXPECT_NEAR(piece.tempo, 60 * 25 / 14.0, 1.5);
  EXPECT_LE(piece.notes[Part::kAccent].size(), 1);
  for (const Impact& impact : std::span(reading.impacts).subspan(2)) {
    const Sample at = reading.clock.start(impact.frame);
    EXPECT_NEAR(std::remainder(piece.beat_at(at), 1), 0, 0.01);
    EXPECT_EQ(std::ranges::count(piece.notes[Part::kKick], at, &Note::start), 1);
  }
}

TEST_F(Composing, AFlurryOfBlowsLeavesTheFigureAndTheTuneAlone) {
  film({{1, 500, 0.01F}});
  const Take plain = music();
  for (const int frame : {200, 213, 240, 251, 280}) reading.impacts.push_back({frame, 0.6F, 0.5F, 0.5F});
  const Take piece = music();
  for (const Part part : {Part::kArp, Part::kLead, Part::kBass})
    EXPECT_EQ(piece.notes[part].size(), plain.notes[part].size());
  EXPECT_EQ(std::ranges::count(piece.notes[Part::kKick], Sample{213} * 1920, &Note::start), 1);
}

}  // namespace
}  // namespace sonoreel::test
