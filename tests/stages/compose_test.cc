#include <set>

#include "stages/compose/composer.h"
#include "stages/compose/tempo_map.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

struct TestShot {
  int scene;
  int frames;
  float motion;
};

// A film that has been looked at already, at 25 frames a second.
class Composing : public ::testing::Test {
 protected:
  void film(const std::vector<TestShot>& shots, Rgb tint = {1, 1, 1}) {
    constexpr int kWidth = 16;
    reading = {};
    std::vector<Sample> starts;
    for (const auto& [scene, frames, motion] : shots) {
      Raster raster(kWidth, Reel::height_for(kWidth));
      std::vector<Rgb> colours;
      for (int y = 0; y < raster.height; ++y) {
        for (int x = 0; x < kWidth; ++x)
          colours.push_back(scene < 0 ? Rgb() : scenery(scene, 1.0 * x / kWidth, 1.0 * y / raster.height));
      }
      to_bytes(colours, raster.bytes.data());
      if (!starts.empty())
        reading.transitions.push_back({Transition::Kind::kCut, count(starts), count(starts), count(starts), 0.5F});
      const Rgb mean = raster.resized(1, 1).pixel(0, 0);
      for (int i = 0; i < frames; ++i) {
        Reel::write(spool_, count(starts), raster);
        starts.push_back(Sample{1920} * count(starts));
        reading.measures.push_back({{mean.r * tint.r, mean.g * tint.g, mean.b * tint.b},
                                    0.1F,
                                    0.3F,
                                    0.02F,
                                    scene < 0 ? 0.F : 0.8F,
                                    motion,
                                    motion,
                                    motion});
      }
    }
    reading.clock = Clock(kRate, starts, Sample{1920} * count(starts));
  }

  void random_film(int shots, uint64_t seed) {
    Random random(seed);
    std::vector<TestShot> list(shots);
    for (TestShot& shot : list)
      shot = {random.below(1000), 25 + random.below(150), static_cast<float>(std::pow(10, random.between(-3.5, -1.3)))};
    film(list);
  }

  Composition music(const std::function<void(Direction&)>& direct = nullptr, uint64_t seed = 0) const {
    Direction direction;
    direction.played.fill(true);
    if (direct) direct(direction);
    return compose(reading, Reel(spool_, 16, {}), direction, Random(seed));
  }

  static std::string progression(const Composition& music, Sample from = 0, Sample to = INT64_MAX) {
    std::string text;
    for (const ChordSpan& span : music.chords)
      text += span.start >= from && span.start < to ? span.chord.name() + " " : "";
    return text;
  }

  Reading reading;

 private:
  Spool spool_ = Spool::create();
};

TEST(TempoMap, MeetsCutsWithoutLurching) {
  Random random(1);
  int cuts = 0;
  int met = 0;
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<Anchor> anchors;
    Sample at = 0;
    for (int i = random.below(30); i > 0; --i) anchors.push_back({at += Sample{1920} * (30 + random.below(150)), 2});
    const Sample length = at + 1 + random.below(200000);
    const std::vector<Sample> beats = fit_beats(anchors, length, {30000, 24000, 40000});
    ASSERT_EQ(beats[0], 0);
    ASSERT_GE(beats.back(), length);
    ASSERT_LT(beats[beats.size() - 2], length);
    for (size_t i = 2; i < beats.size(); ++i)
      ASSERT_NEAR(Ratio({beats[i] - beats[i - 1], beats[i - 1] - beats[i - 2]}).value(), 1, 0.08);
    for (const Anchor& anchor : anchors) ++cuts, met += std::ranges::binary_search(beats, anchor.at) ? 1 : 0;
  }
  EXPECT_GT(met, 0.95 * cuts);
}

TEST(TempoMap, KeepsToItsRangeWhenThatMeetsTheCutsToo) {
  // Six beats to a cut would be nearer to the wanted period than five, but too short.
  const std::vector<Sample> beats = fit_beats({{168000, 2}, {336000, 2}}, 504000, {30000, 30000, 36000});
  EXPECT_EQ(beats[1], 33600);
}

TEST_F(Composing, AnyFilmGetsAWellFormedPieceThatEndsAtHome) {
  for (int seed = 0; seed < 25; ++seed) {
    random_film(1 + seed, seed);
    const Composition piece = music(nullptr, seed);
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

TEST_F(Composing, VoicesMoveSmoothlyAreOpenInTheBassAndSometimesLinger) {
  random_film(40, 1);
  const Composition piece = music();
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

TEST_F(Composing, BuildsToThePeakAndLeavesSpaceInTheCalm) {
  film({{1, 250, 3e-4F}, {2, 250, 4e-3F}, {3, 250, 0.05F}, {4, 250, 2e-4F}});
  const Composition piece = music();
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

TEST_F(Composing, AReturningSceneBringsItsMaterialBack) {
  film({{1, 225, 0.003F}, {2, 225, 0.02F}, {1, 225, 0.003F}, {3, 225, 0.01F}});
  const Composition piece = music();
  const auto material = [&](int seconds) { return piece.section_at(Sample{seconds} * kRate).material; };
  EXPECT_EQ(material(19), material(1));
  EXPECT_NE(material(10), material(1));
  EXPECT_NE(material(28), material(10));
  EXPECT_EQ(piece.chord_at(Sample{18} * kRate).chord, piece.chords[0].chord);
}

TEST_F(Composing, EveryCutIsMarkedMostLightlyAndBigOnesAreLedInto) {
  random_film(30, 2);
  const Composition piece = music();
  int big = 0;
  for (const Shot& shot : piece.shots) {
    EXPECT_TRUE(shot.start == 0 || std::ranges::count(piece.notes[Part::kAccent], shot.start, &Note::start) > 0);
    if (shot.weight < 0.7) continue;
    ++big;
    std::vector<Sample> ticks;
    for (const Note& note : piece.notes[Part::kTick]) {
      if (note.start <= shot.start) ticks.push_back(note.start);
    }
    const auto gap = [&](int back) { return static_cast<double>(ticks.end()[-back] - ticks.end()[-back - 1]); };
    EXPECT_LT(gap(1) / gap(2), 0.9);
    EXPECT_NEAR(gap(1) / gap(2), gap(2) / gap(3), 0.001);
  }
  EXPECT_GE(big, 1);
  EXPECT_LE(big, 5);
}

TEST_F(Composing, ThePaletteChoosesTheKeyUnlessTheUserDoes) {
  std::set<std::string> keys;
  for (const Rgb tint :
       {Rgb{1.6F, 0.7F, 0.7F}, {0.6F, 1.6F, 0.6F}, {0.5F, 0.6F, 1.8F}, {0.3F, 0.3F, 0.3F}, {1.8F, 1.8F, 1}}) {
    film({{1, 100, 0.01F}}, tint);
    keys.insert(music().key.name());
  }
  EXPECT_EQ(keys.size(), 5);
  random_film(30, 3);
  const Composition fixed =
      music([](Direction& d) { d.key = Tonality::parse("F# lydian"), d.modulates = false, d.tempo = 90; });
  for (const ChordSpan& span : fixed.chords) EXPECT_TRUE(Tonality::parse("F# lydian").scale().holds(span.chord.root));
  for (int beat = 0; beat < count(fixed.beats); ++beat) ASSERT_EQ(fixed.beats[beat], beat * 32000);
}

TEST_F(Composing, AnotherSeedIsAnotherTakeInTheSameKey) {
  random_film(12, 4);
  EXPECT_EQ(progression(music(nullptr, 1)), progression(music(nullptr, 1)));
  EXPECT_NE(progression(music(nullptr, 1)), progression(music(nullptr, 2)));
  EXPECT_EQ(music(nullptr, 1).key, music(nullptr, 2).key);
}

TEST_F(Composing, TenMinutesOfOneLockedOffShotKeepDeveloping) {
  film({{1, 15000, 0}});
  const Composition piece = music();
  std::set<std::string> minutes;
  std::set<PerPart<bool>> textures;
  for (Sample minute = 0; minute < 10; ++minute)
    minutes.insert(progression(piece, minute * 60 * kRate, (minute + 1) * 60 * kRate));
  for (const Section& section : piece.sections) textures.insert(section.parts);
  EXPECT_EQ(minutes.size(), 10);
  EXPECT_GE(textures.size(), 6);
  EXPECT_GE(piece.motifs.size(), 5);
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

TEST_F(Composing, APartThatACueAsksForPlaysHoweverCalmAndToTheEnd) {
  film({{1, 300, 0}});
  Cue cue{.end = reading.clock.length(), .intensity = 0, .layers = {{"kick"}}};
  cue.parts[Part::kKick] = true;
  const Composition piece = music([&](Direction& d) { d.cues = {cue}; });
  EXPECT_GE(piece.notes[Part::kKick].size(), piece.bars.size());
  EXPECT_GE(piece.notes[Part::kKick].back().start, piece.chords.back().start);
  EXPECT_THAT(piece.notes[Part::kPad], IsEmpty());
}

TEST_F(Composing, AChordLastsItsBarsInAnyMetre) {
  film({{1, 1500, 0.003F}});
  for (const int metre : {2, 3, 4}) {
    const Composition piece = music(
        [&](Direction& d) { d.tempo = 120, d.beats_per_bar = metre, d.bars_per_chord = 2, d.section_seconds = 600; });
    EXPECT_EQ(piece.chords[1].start, metre * kRate) << metre;
  }
}

TEST_F(Composing, StrictBarsNeverLeaveTheMetre) {
  for (int seed = 0; seed < 20; ++seed) {
    random_film(1 + seed, seed);
    const int metre = 2 + seed % 6;
    const Composition piece = music([&](Direction& d) {
      d.beats_per_bar = metre, d.strict_bars = true;
      if (seed % 2 == 0) d.tempo = 100;
    });
    for (int bar = 0; bar < count(piece.bars); ++bar) ASSERT_EQ(piece.bars[bar].first_beat, bar * metre) << seed;
    ASSERT_EQ(piece.chords.back().chord, piece.key.chord_on(0)) << seed;
  }
}

TEST_F(Composing, TheStatedKeyIsOneThatSounds) {
  film({{1, 250, 0.003F}});
  const Cue cue{.end = reading.clock.length(), .key = Tonality::parse("Db lydian")};
  EXPECT_EQ(music([&](Direction& d) { d.cues = {cue}; }).key.name(), "Db lydian");
}

TEST_F(Composing, CuesSetKeyChordsIntensityAndHitsToTheSample) {
  film({{1, 750, 0.003F}});
  const Composition piece = music([](Direction& d) {
    d.cues = {{.start = 100001, .end = 300001, .chords = {Chord::parse("Ebm"), Chord::parse("B7")}},
              {.start = 500000, .end = 900000, .key = Tonality::parse("Db"), .intensity = 1},
              {.start = 1000123, .end = 1440000, .hit = 1}};
  });
  EXPECT_EQ(piece.chord_at(100001).start, 100001);
  EXPECT_EQ(progression(piece, 100001, 300001), "Ebm B7 ");
  EXPECT_EQ(piece.chord_at(200001).start, 200001);
  EXPECT_EQ(piece.chord_at(500000).key.name(), "Db major");
  EXPECT_EQ(piece.chord_at(900000).key, piece.key);
  EXPECT_EQ(piece.intensity_at(700000), 1);
  EXPECT_TRUE(piece.section_at(700000).parts[Part::kKick]);
  EXPECT_EQ(piece.notes[Part::kImpact].at(0).start, 1000123);
}

}  // namespace
}  // namespace sonoreel::test
