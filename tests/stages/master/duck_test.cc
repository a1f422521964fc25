#include "stages/master/duck.h"

#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Duck, IsDownBeforeSpeechAndStaysDownThroughItsPauses) {
  Loudness film{-20};
  Loudness score{-20};
  score.powers.assign(300, 0.01F);
  film.powers.assign(300, 0);
  for (int i = 100; i < 180; ++i) film.powers[i] = i % 20 < 13 ? 0.01F : 0;
  const std::vector<float> curve = ducking_curve(film, score, 0, 10);
  for (int i = 98; i < 175; ++i) {
    ASSERT_LE(curve[i], -10) << i;
    ASSERT_NEAR(curve[i], curve[140], 1) << i;
  }
  EXPECT_EQ(curve[80], 0);
  EXPECT_EQ(curve[230], 0);
  for (int i = 1; i < 300; ++i) ASSERT_LT(curve[i] - curve[i - 1], 1);
}

}  // namespace
}  // namespace sonoreel::test
