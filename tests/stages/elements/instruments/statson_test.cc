#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using StatSon = Workshop;

TEST_F(StatSon, EachStatisticMovesMiddleCWhenThereIsNoSound) {
  // Red is 51 over three eighths of the frame, 102 over a quarter, and 204 and 255 over the rest.
  paint("bands.ppm", 96, 54, [](int, double x, double) {
    return Rgb{x < 0.375 ? 0.2F : x < 0.625 ? 0.4F : x < 0.875 ? 0.8F : 1.F, 0.6F, 0};
  });
  const std::pair<const char*, double> cases[] = {{"mean.red", 0.5},   {"median.red", 0.4},
                                                  {"mode.red", 0.2},   {"harmonic.red", 1 / 2.9375},
                                                  {"mode.green", 0.6}, {"harmonic.blue", 0}};
  for (const auto& [signal, p] : cases) {
    const Block sound = play(fmt::format("layer.l = {{ type = 'statson', pitch_map = '{}' }}", signal), "bands.ppm", 1);
    EXPECT_NEAR(strongest_hz(part(sound, 0.1, 1), 50, 1000), 261.63 * std::exp2(2 * (p - 0.5)), 0.05) << signal;
  }
}

TEST_F(StatSon, StatisticsChooseTheKeyAndTheChord) {
  // The key of D, and its fifth degree: A, C sharp and E.
  const Block sound = play(
      "layer.l = { type = 'statson', pitch_map = 0.5, rounding = 'triad', key_map = '0.2 * mean.red', chord_map = '0.6 "
      "* mode.blue' }",
      1);
  EXPECT_NEAR(strongest_hz(part(sound, 0.1, 1), 50, 1000), note_hz(61), 0.05);
}

TEST_F(StatSon, TracksTheLoudestFrequencyOfTheFilmOrOfAFile) {
  ffmpeg(
      "-f lavfi -i color=white:s=32x32:d=2 -f lavfi -i "
      "\"aevalsrc='0.5*sin(2*PI*if(lt(t,1),43.65,1000)*t)+0.1*sin(2*PI*3000*t)':d=2\" -c:a flac film.mkv");
  ffmpeg("-f lavfi -i sine=f=333:d=2:r=22050 other.wav");
  const Block own = play("layer.l = { type = 'statson' }", "film.mkv");
  EXPECT_NEAR(1200 * std::log2(strongest_hz(part(own, 0.15, 0.9), 20, 9000) / 87.3), 0, 5);
  EXPECT_NEAR(1200 * std::log2(strongest_hz(part(own, 1.15, 1.9), 20, 9000) / 2000), 0, 5);
  EXPECT_NEAR(
      strongest_hz(part(play("layer.l = { type = 'statson', sound = 'other.wav' }", "film.mkv"), 0.2, 1.8), 20, 9000),
      666, 1);
  EXPECT_NEAR(
      strongest_hz(part(play("layer.l = { type = 'statson', absolute = true }", "film.mkv"), 0.2, 1.8), 20, 9000),
      523.26, 0.1);
}

TEST_F(StatSon, AStillIsMeasuredAtItsFullSize) {
  // Any shrinking would make this grey.
  paint("fine.ppm", 960, 540,
        [](int, double x, double) { return grey(static_cast<int>(960 * x) % 3 == 0 ? 0.2 : 0.8); });
  for (const auto& [signal, p] : {std::pair{"median.red", 0.8}, {"mode.green", 0.8}, {"harmonic.blue", 0.4}}) {
    const Block sound = play(fmt::format("layer.l = {{ type = 'statson', pitch_map = '{}' }}", signal), "fine.ppm", 1);
    EXPECT_NEAR(strongest_hz(part(sound, 0.1, 1), 50, 1000), 261.63 * std::exp2(2 * (p - 0.5)), 0.05) << signal;
  }
}

}  // namespace
}  // namespace sonoreel::test
