#include "stages/compose/pieces.h"
#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

constexpr Sample kFrame = 1920;
constexpr Sample kSecond = kRate;

class Recutting : public Composing {
 protected:
  // Spans of the shots' frames, in a new order. One that starts below 0 is so much new footage.
  std::vector<Match> recut(const std::vector<TestShot>& shots, const std::vector<Span>& spans) {
    std::vector<TestShot> list;
    std::vector<Match> matches;
    Sample at = 0;
    for (const Span& span : spans) {
      if (span.start < 0) list.push_back({7777, static_cast<int>(span.length()), 0.004F});
      Sample first = 0;
      for (const TestShot& shot : span.start < 0 ? std::vector<TestShot>() : shots) {
        const Span shown = span.within({first, first + shot.frames});
        if (!shown.is_empty()) list.push_back({shot.scene, static_cast<int>(shown.length()), shot.motion});
        first += shot.frames;
      }
      if (span.start >= 0)
        matches.push_back({{at * kFrame, (at + span.length()) * kFrame}, (at - span.start) * kFrame});
      at += span.length();
    }
    film(list);
    return matches;
  }
};

TEST_F(Recutting, AnyEditKeepsTheNotesAwayFromItAndThePulseThroughIt) {
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector<TestShot> shots = random_shots(22, seed);
    film(shots);
    const Take old = music();
    Random random(seed);
    const Sample frames = reading.clock.frames();
    const Sample a = frames / 4 + random.below(200);
    const Sample b = frames / 2 + 100 + random.below(200);
    const std::vector<Span> edits[] = {{{0, a}, {a + 1 + random.below(100), frames}},
                                       {{1 + random.below(200), frames - random.below(200)}},
                                       {{0, a}, {-1 - random.below(900), 0}, {a, frames}},
                                       {{b, frames}, {a, b}, {0, a}},
                                       {{-1 - random.below(300), 0}, {0, frames}, {-1 - random.below(600), 0}}};
    const std::vector<Match> matches = recut(shots, edits[seed % 5]);
    const Take now = music([&](Direction& d) { d.kept = passages_of(old, matches); });

    expect_whole(now);
    for (const Match& match : matches)
      EXPECT_EQ(share_kept(old, now, Span{match.start + 5 * kSecond, match.end - 5 * kSecond}.moved(-match.shift),
                           match.shift),
                1);
    for (int beat = 1; beat + 1 < count(now.beats); ++beat) {
      const double step = now.tempo_at(now.beats[beat]) / now.tempo_at(now.beats[beat - 1]);
      EXPECT_LT(std::abs(std::log(step)), 0.1) << "beat " << beat;
    }
    for (const Match& kept : now.kept) {
      EXPECT_EQ(now.bars_around({kept.start, kept.start + 1}).start, kept.start);
      // A chord leads to the kept one.
      if (kept.start > 0) {
        EXPECT_NE(now.chord_at(kept.start - 1).chord.root, now.chord_at(kept.start).chord.root);
      }
    }
    EXPECT_LE(std::ranges::count_if(now.bars, [](const Bar& bar) { return bar.beats != 4; }), count(matches) + 1);
    EXPECT_EQ(now.chords.back().chord.root, now.key.tonic);
    for (const Theme& theme : now.themes()) EXPECT_THAT(old.motifs, ::testing::Contains(theme.motif));
  }
}

TEST_F(Recutting, AMontageOfScrapsIsWrittenAgainFromTheSameTunes) {
  const std::vector<TestShot> shots = random_shots(20, 3);
  film(shots);
  const Take old = music();
  std::vector<Span> scraps;
  for (Sample at = 1500; at > 0; at -= 70) scraps.push_back({at, at + 30});
  const std::vector<Match> matches = recut(shots, scraps);
  const Take now = music([&](Direction& d) { d.kept = passages_of(old, matches); });
  expect_whole(now);
  EXPECT_NEAR(now.tempo_at(5 * kSecond), old.tempo, 1);
  EXPECT_GT(now.notes[Part::kLead].size(), 8);
}

}  // namespace
}  // namespace sonoreel::test
