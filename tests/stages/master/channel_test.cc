#include "tests/support/sonographs.h"

namespace sonoreel::test {
namespace {

TEST_F(Sonograph, AToneFilterOpensWithoutAClick) {
  const Block sound = lines("233", "1", "lowpass = 't < 0.5 ? 200 : 15000'", 1);
  EXPECT_LT(largest_step(part(sound, 0.4, 0.6)), 1.5 * largest_step(part(sound, 0.7, 0.9)));
}

TEST_F(Sonograph, WhatIsNotFiniteNeverReachesTheMix) {
  const Block sound =
      lines("440, 550", "t < 0.5 ? sqrt(-1 - row) : 1 / (row - row)",
            "gain = 'log(t - 0.7)'\npan = '0 / (t - t)'\ntranspose = 'sqrt(-t)'\nlowpass = '1 / (t - t)'");
  EXPECT_TRUE(std::isfinite(rms(sound.channels[0])));
  EXPECT_EQ(rms(part(sound, 0, 0.5)), 0);
  EXPECT_GT(rms(part(sound, 0.8, 1)), 0.1);
}

}  // namespace
}  // namespace sonoreel::test
