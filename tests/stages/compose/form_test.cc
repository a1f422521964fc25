#include <set>

#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, AReturningSceneBringsItsMaterialBack) {
  film({{1, 225, 0.003F}, {2, 225, 0.02F}, {1, 225, 0.003F}, {3, 225, 0.01F}});
  const Take piece = music();
  const auto material = [&](int seconds) { return piece.section_at(Sample{seconds} * kRate).material; };
  EXPECT_EQ(material(19), material(1));
  EXPECT_NE(material(10), material(1));
  EXPECT_NE(material(28), material(10));
  EXPECT_EQ(piece.chord_at(Sample{18} * kRate).chord, piece.chords[0].chord);
}

TEST_F(Composing, TenMinutesOfOneLockedOffShotKeepDeveloping) {
  film({{1, 15000, 0}});
  const Take piece = music();
  std::set<std::string> minutes;
  std::set<PerPart<bool>> textures;
  for (Sample minute = 0; minute < 10; ++minute)
    minutes.insert(progression(piece, minute * 60 * kRate, (minute + 1) * 60 * kRate));
  for (const Section& section : piece.sections) textures.insert(section.parts);
  EXPECT_EQ(minutes.size(), 10);
  EXPECT_GE(textures.size(), 5);
  EXPECT_GE(piece.motifs.size(), 5);
}

}  // namespace
}  // namespace sonoreel::test
