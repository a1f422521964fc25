#include <set>

#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, ThePaletteChoosesTheKeyUnlessTheUserDoes) {
  std::set<std::string> keys;
  for (const Rgb tint :
       {Rgb{1.6F, 0.7F, 0.7F}, {0.6F, 1.6F, 0.6F}, {0.5F, 0.6F, 1.8F}, {0.3F, 0.3F, 0.3F}, {1.8F, 1.8F, 1}}) {
    film({{1, 100, 0.01F}}, tint);
    keys.insert(music().key.name());
  }
  EXPECT_EQ(keys.size(), 5);
  random_film(30, 3);
  const Take fixed =
      music([](Direction& d) { d.key = Tonality::parse("F# lydian"), d.modulates = false, d.tempo = 90; });
  for (const ChordSpan& span : fixed.chords) EXPECT_TRUE(Tonality::parse("F# lydian").scale().holds(span.chord.root));
  for (int beat = 0; beat < count(fixed.beats); ++beat) ASSERT_EQ(fixed.beats[beat], beat * 32000);
}

TEST_F(Composing, AChordLastsItsBarsInAnyMetre) {
  film({{1, 1500, 0.003F}});
  for (const int metre : {2, 3, 4}) {
    const Take piece = music(
        [&](Direction& d) { d.tempo = 120, d.beats_per_bar = metre, d.bars_per_chord = 2, d.section_seconds = 600; });
    EXPECT_EQ(piece.chords[1].start, metre * kRate) << metre;
  }
}

TEST_F(Composing, TheStatedKeyIsOneThatSounds) {
  film({{1, 250, 0.003F}});
  const Cue cue{{0, reading.clock.length()}, Tonality::parse("Db lydian")};
  EXPECT_EQ(music([&](Direction& d) { d.cues = {cue}; }).key.name(), "Db lydian");
}

}  // namespace
}  // namespace sonoreel::test
