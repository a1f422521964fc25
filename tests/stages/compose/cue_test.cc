#include "tests/support/composing.h"
#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, CuesSetKeyChordsIntensityAndHitsToTheSample) {
  film({{1, 750, 0.003F}});
  const Take piece = music([](Direction& d) {
    d.cues = {{{100001, 300001}}, {{500000, 900000}}, {{1000123, 1440000}}};
    d.cues[0].chords = {Chord::parse("Ebm"), Chord::parse("B7")};
    d.cues[1].key = Tonality::parse("Db");
    d.cues[1].intensity = [](Sample) { return 1; };
    d.cues[2].hit = 1;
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

TEST_F(Deliveries, AKeyThatNamesItsModeOverrulesAPresets) {
  flashes("f.mp4");
  EXPECT_THAT(ok("sonoreel score f.mp4 -p bright --key 'E minor' -o a.wav"), HasSubstr("E minor"));
  EXPECT_THAT(ok("sonoreel score f.mp4 -p tension --key 'C major' -o b.wav"), HasSubstr("C major"));
  EXPECT_THAT(ok("sonoreel score f.mp4 -p tension --key C -o c.wav"), HasSubstr("C phrygian"));
}

}  // namespace
}  // namespace sonoreel::test
