#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Endless = Workshop;

TEST_F(Endless, TheCombRingsAtItsLayersPitchOnAnySound) {
  ffmpeg("-f lavfi -i anoisesrc=d=2:seed=1:a=0.1 noise.wav");
  const std::string comb = "layer.c = { type = 'endless-comb', layers = 2, centre = 69, speed = 0, feedback = 0.995, ";
  for (const std::string input :
       {"sound = 'noise.wav' }", "dust = 500 }",
        "input = 'l' }\nlayer.l = { type = 'accelerando', harmonics = 60, rolloff = 0, decay = 0.005, mute = true }"}) {
    EXPECT_NEAR(strongest_hz(part(play(comb + input, 2), 0.5, 2), 100, 700), 440, 2) << input;
  }
}

}  // namespace
}  // namespace sonoreel::test
