#include "stages/base/pitch.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Endless = Workshop;

TEST_F(Endless, ARissetGlissandoRisesAndYetRepeats) {
  const Block sound = play(
      "layer.l = { type = 'endless', speed = 0.25, layers = 6, centre = 69, window = 'triangle', random_phase = 1 }",
      10);
  const auto about = [&](double at) { return part(sound, at - 2048.0 / kRate, 10).first(4096); };
  for (const double at : {1.0, 5.0, 9.0}) {
    for (int octave = -1; octave < 3; ++octave) {
      const double hz = 440 * std::exp2(octave + 0.25);
      EXPECT_NEAR(strongest_hz(about(at), hz * 0.8, hz * 1.2), hz, hz * 0.001);
      EXPECT_NEAR(amplitude_at(about(at), hz), amplitude_at(about(1), hz), 1e-3);
    }
    EXPECT_NEAR(amplitude_at(about(at), 440 * std::exp2(0.25)) / kCentre, 1 - 0.25 / 3, 0.01);
  }
}

TEST_F(Endless, EveryWindowHidesTheJump) {
  for (const char* window : {"gaussian", "triangle", "sine", "squarish", "pinched"}) {
    const Block sound = play(
        fmt::format("layer.l = {{ type = 'endless', speed = -0.5, layers = 1, interval = 24, window = '{}' }}", window),
        3);
    EXPECT_LT(rms(part(sound, 1.997, 2.003)), 1e-6) << window;
    EXPECT_NEAR(rms(part(sound, 0.98, 1.02)), 0.5, 0.03) << window;
  }
}

TEST_F(Endless, ShepardStepsHoldTheirPitches) {
  const Block sound = play(
      "layer.l = { type = 'endless', speed = '2 * 0.5 / 7', step = 0.5, interval = 7, layers = 4, centre = 69 }", 3);
  for (int step = 0; step < 6; ++step) {
    const Samples held = part(sound, step * 0.5 + 0.02, step * 0.5 + 0.48);
    EXPECT_NEAR(strongest_hz(held, 430, 520), note_hz(69 + 0.5 * step), 0.05);
  }
}

TEST_F(Endless, StepsStayWholeWhileTheirSizeChanges) {
  const auto level = [](const std::string& step) {
    return rms(play("layer.l = { type = 'endless', speed = 0.2, step = " + step + " }", 3).channels[0]);
  };
  EXPECT_NEAR(to_db(level("'1 + 0.1 * t'") / level("1")), 0, 0.3);
}

TEST_F(Endless, DirectionFollowsTheCamera) {
  paint_frames("film", 100,
               [](int frame, double x, double y) { return scenery(1, x, y + 0.01 * std::min(frame, 100 - frame)); });
  const Block sound = play("layer.l = { type = 'endless', speed = 'camera_y', layers = 2, centre = 69 }", "film");
  const auto pitch = [&](double at) { return hz_note(strongest_hz(part(sound, at - 0.02, at + 0.03), 430, 850)); };
  EXPECT_NEAR(pitch(1), 72, 0.4);
  EXPECT_NEAR(pitch(2), 75, 0.6);
  EXPECT_NEAR(pitch(3), 72, 0.4);
}

}  // namespace
}  // namespace sonoreel::test
