#include "stages/master/duck.h"
#include "tests/support/sounds.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Ducking30 : public ::testing::Test {
 protected:
  // Half a minute of ambience, with a sound 15 dB over it from the tenth second to the eighteenth.
  Ducking30() {
    score.powers.assign(300, 0.01F);
    film.powers.assign(300, 0.0003F);
    for (int i = 100; i < 180; ++i) film.powers[i] += i % 20 < 13 ? 0.01F : 0;
  }

  Ducking ducked(DuckFor reason, const std::vector<Span>& speech = {}) const {
    return duck_under(film, speech, score, {0, 10, reason}, Clock(kRate, {0}, Sample{30} * kRate));
  }

  Loudness film{-20};
  Loudness score{-20};
};

TEST_F(Ducking30, IsDownBeforeSpeechAndStaysDownThroughItsPauses) {
  const Ducking ducking = ducked(DuckFor::kSpeech, {{Sample{10} * kRate, Sample{18} * kRate}});
  for (int i = 98; i < 175; ++i) {
    ASSERT_LE(to_db(ducking.gains[i]), -10) << i;
    ASSERT_NEAR(ducking.clearing[i], 0.5, 0.01) << i;
  }
  EXPECT_EQ(ducking.gains[80], 1);
  EXPECT_EQ(ducking.gains[230], 1);
  for (int i = 1; i < 300; ++i) ASSERT_LT(to_db(ducking.gains[i] / ducking.gains[i - 1]), 1);
}

TEST_F(Ducking30, WhatItMakesRoomForIsASetting) {
  const auto at = [&](DuckFor reason, int step) { return to_db(ducked(reason).gains[step]); };
  EXPECT_EQ(at(DuckFor::kSpeech, 140), 0);
  EXPECT_LT(at(DuckFor::kForeground, 140), -10);
  EXPECT_EQ(at(DuckFor::kForeground, 40), 0);
  EXPECT_LT(at(DuckFor::kAny, 40), -20);
}

TEST_F(Ducking30, ALouderScenesAmbienceIsIgnoredFromItsStartToItsEnd) {
  for (const auto& [start, end] : {std::pair{0, 90}, {100, 190}, {60, 260}, {210, 300}}) {
    for (int i = 0; i < 300; ++i) film.powers[i] = i >= start && i < end ? 0.01F : 0.0003F;
    EXPECT_THAT(ducked(DuckFor::kForeground).gains, ::testing::Each(1.F)) << start;
    // Something that stands out from it still counts.
    std::fill_n(film.powers.begin() + start + 40, 5, 0.3F);
    score.powers.assign(300, 0.1F);
    EXPECT_LT(to_db(ducked(DuckFor::kForeground).gains[start + 42]), -5) << start;
  }
}

TEST_F(Ducking30, WavesAreAmbienceButBlowsAsFrequentAreNot) {
  // Each wave comes to 12 dB over the lull before it, in two seconds.
  for (int i = 0; i < 300; ++i)
    film.powers[i] = static_cast<float>(0.001 * from_db(24 * std::pow(std::sin(kPi * i / 40), 4)));
  EXPECT_THAT(ducked(DuckFor::kForeground).gains, ::testing::Each(::testing::Gt(0.9F)));
  for (int i = 0; i < 300; ++i) film.powers[i] = i % 13 == 0 ? 0.1F : 0.001F;
  EXPECT_LT(to_db(ducked(DuckFor::kForeground).gains[143]), -5);
}

TEST(Duck, ClearsTheSpeechBandMostHoweverItIsCutIntoBlocks) {
  Block sound(0, kRate);
  for (int n = 0; n < kRate; ++n) {
    for (const double hz : {60, 1500, 15000})
      sound.left()[n] += static_cast<float>(0.2 * std::sin(kTurn * hz * n / kRate));
  }
  const SoundSource source =
      with_ducking(source_of(sound), std::make_shared<const Ducking>(Ducking{{0.5F}, {0.5F}}), kRate);
  Block whole = rendered(source, kRate, kRate);
  EXPECT_NEAR(amplitude_at(part(whole, 0, 1), 1500), 0.05, 1e-4);
  for (const double hz : {60, 15000}) EXPECT_NEAR(amplitude_at(part(whole, 0, 1), hz), 0.1, 1e-3);
  whole.add(rendered(source, kRate, 777), -1);
  EXPECT_LT(whole.peak(), 1e-6);
}

}  // namespace
}  // namespace sonoreel::test
