#include "stages/elements/instruments/pitch_map.h"

#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(PitchMap, EveryRangeFollowsThePapersFormulas) {
  using enum PitchMap::Span;
  const auto moved = [](PitchMap::Span span, bool is_signed, double p) {
    return PitchMap{span, is_signed}(440, p, {}, 0);
  };
  EXPECT_DOUBLE_EQ(moved(kOneOctave, false, 1), 880);
  EXPECT_DOUBLE_EQ(moved(kOneOctave, false, 0.5), 440);
  EXPECT_DOUBLE_EQ(moved(kOneOctave, true, -1), 220);
  EXPECT_DOUBLE_EQ(moved(kTwoOctaves, false, 0), 110);
  EXPECT_DOUBLE_EQ(moved(kTwoOctaves, true, 0.5), 880);
  EXPECT_DOUBLE_EQ(moved(kPiano, false, 1), 4186);
  EXPECT_DOUBLE_EQ(moved(kPiano, false, 0), 27.5);
  EXPECT_DOUBLE_EQ(moved(kPiano, true, -0.5), 110);
}

TEST(PitchMap, EveryRoundingAndBothRulesAtTheLimits) {
  using enum PitchMap::Rounding;
  const auto rounded = [](PitchMap::Rounding rounding, double note) {
    return hz_note(PitchMap{.rounding = rounding}(note_hz(note), 0.5, Tonality::parse("D"), 4));
  };
  EXPECT_NEAR(rounded(kNone, 65.3), 65.3, 1e-9);
  EXPECT_NEAR(rounded(kSemitone, 65.3), 65, 1e-9);
  EXPECT_NEAR(rounded(kScale, 65.3), 66, 1e-9);
  EXPECT_NEAR(rounded(kTriad, 66.3), 64, 1e-9);
  EXPECT_NEAR(rounded(kSeventh, 66.3), 67, 1e-9);
  EXPECT_DOUBLE_EQ(PitchMap{.overflow = PitchMap::Overflow::kLimit}(30, 0, {}, 0), 20);
  EXPECT_DOUBLE_EQ(PitchMap{.overflow = PitchMap::Overflow::kLimit}(15000, 1, {}, 0), 20000);
  EXPECT_DOUBLE_EQ(PitchMap{PitchMap::Span::kTwoOctaves}(30, 0, {}, 0), 30);
  EXPECT_DOUBLE_EQ(PitchMap{PitchMap::Span::kTwoOctaves}(15000, 1, {}, 0), 15000);
}

}  // namespace
}  // namespace sonoreel::test
