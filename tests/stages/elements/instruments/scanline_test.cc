#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Scanline : public Workshop {
 protected:
  static Block scan(const Painter& painter, const std::string& keys, const std::string& line = "frequency = 200") {
    paint("still.ppm", 256, 144, painter);
    return play(fmt::format("layer.l = {{ type = 'scanline', lines = [{{ {} }}], {} }}", line, keys), "still.ppm", 1);
  }
  static double harmonic(const Block& sound, int rank) {
    return amplitude_at(part(sound, 0.1, 1), 200 * rank) / kCentre;
  }
  static Rgb left_half(int /*frame*/, double x, double /*y*/) { return grey(x < 0.5 ? 1 : 0); }
};

TEST_F(Scanline, AHalfBlackFrameIsASquareWaveWithNoEvenPartials) {
  const Block sound = scan(left_half, "gain = 0");
  for (int rank = 1; rank < 10; ++rank) EXPECT_NEAR(harmonic(sound, rank), rank % 2 * 4 / kPi / rank, 2e-3) << rank;
  EXPECT_LT(rms(scan(left_half, "gain = 0", "frequency = 200, angle = 90, x = 0.25").channels[0]), 1e-5);
  EXPECT_NEAR(harmonic(scan(left_half, "gain = 0", "frequency = 200, angle = 45"), 1), 4 / kPi, 2e-3);
}

TEST_F(Scanline, TablesDoNotAlias) {
  const auto noise = [](int, double x, double) { return grey(fraction(x * x * 5000)); };
  for (const double hz : {97.0, 1013.0, 7001.0})
    EXPECT_LT(inharmonic_db(part(scan(noise, "gain = 0", fmt::format("frequency = {}", hz)), 0.1, 1), hz), -60) << hz;
}

TEST_F(Scanline, ARampIsASawOrReadBothWaysATriangle) {
  const auto ramp = [](int, double x, double) { return grey(x); };
  EXPECT_NEAR(harmonic(scan(ramp, "palindrome = false"), 2), 1 / kPi, 3e-3);
  const Block both_ways = scan(ramp, "palindrome = true");
  EXPECT_LT(harmonic(both_ways, 2), 1e-3);
  EXPECT_NEAR(harmonic(both_ways, 3), 8 / square(3 * kPi), 3e-3);
}

TEST_F(Scanline, TheTransferFunctionGivesThePapersWorkedValues) {
  const auto value = [](int pixel, const std::string& keys) {
    const Block sound = scan([=](int, double, double) { return grey(pixel / 255.0); }, keys);
    return (sound.channels[0][24000] / kCentre + 1) * 127.5;
  };
  EXPECT_NEAR(value(90, "remove_offset = false, exponent = 3"), 11.21, 0.01);
  EXPECT_NEAR(value(67, "remove_offset = false, exponent = 3"), 4.63, 0.01);
  EXPECT_NEAR(value(90, "remove_offset = false, exponent = '1 / 3'"), 180.21, 0.01);
  EXPECT_NEAR(value(12, "remove_offset = false, exponent = '1 / 3'"), 92.06, 0.01);
  EXPECT_NEAR(value(90, "remove_offset = true"), 127.5, 0.01);
}

TEST_F(Scanline, MorphsBetweenTheRedGreenAndBlueTables) {
  const auto waves = [](int, double x, double) {
    const auto wave = [&](int rank) { return static_cast<float>(0.5 + 0.5 * std::sin(kTurn * rank * x)); };
    return Rgb{wave(1), wave(2), wave(3)};
  };
  const Block sound = scan(waves, "morph = 1.2");
  EXPECT_NEAR(harmonic(sound, 1), 0, 0.003);
  EXPECT_NEAR(harmonic(sound, 2), 0.8, 0.003);
  EXPECT_NEAR(harmonic(sound, 3), 0.2, 0.003);
}

TEST_F(Scanline, TablesCrossfadeAndOnlyMovementSoundsWithoutTheBackground) {
  paint_frames(
      "film", 50,
      [](int frame, double x, double) { return grey(0.5 + (frame < 25 ? 0.4 : -0.4) * std::sin(kTurn * x)); }, 256, 4);
  // The table turns upside down at one second. Spread over 20 ms, that adds 1/960 of its swing to each sample's step.
  const auto added_step = [](double crossfade) {
    const Block sound = play(
        fmt::format("layer.l = {{ type = 'scanline', crossfade = {}, lines = [{{ frequency = 50 }}] }}", crossfade),
        "film");
    return largest_step(sound.channels[0]) - largest_step(part(sound, 0.2, 0.8));
  };
  EXPECT_LT(added_step(0.02), 1.6 * kCentre / 960);
  EXPECT_GT(added_step(0), 0.1);
  const Block moving = play("layer.l = { type = 'scanline', background = 0.3, lines = [{ frequency = 50 }] }", "film");
  EXPECT_EQ(rms(part(moving, 0, 1)), 0);
  EXPECT_GT(rms(part(moving, 1.02, 1.15)), 0.2);
  EXPECT_EQ(rms(part(moving, 1.4, 2)), 0);
}

TEST_F(Scanline, TwelveLinesSoundAtOnce) {
  std::string lines = "frequency = 100";
  for (int i = 1; i < 12; ++i) lines += fmt::format(" }}, {{ frequency = {}, y = {}", 100 + 74 * i, i / 12.0);
  const Block sound =
      scan([](int, double x, double) { return grey(0.5 + 0.5 * std::sin(kTurn * x)); }, "gain = 0", lines);
  for (int i = 0; i < 12; ++i) EXPECT_NEAR(amplitude_at(part(sound, 0.1, 1), 100 + 74 * i), kCentre, 0.003);
}

TEST_F(Scanline, AFastLineIsFollowedBetweenFrames) {
  // The sine's level is the line's height, which swings 25 times a second: once a frame.
  const auto rising = [](int, double x, double y) { return grey(0.5 + 0.5 * y * std::sin(kTurn * x)); };
  const Block sound = scan(rising, "gain = 0", "frequency = 2000, y = '0.5 + 0.4 * sin(50 * pi * t)'");
  EXPECT_NEAR(harmonic(sound, 10), 0.5, 0.01);
  for (const double side : {1975, 2025}) EXPECT_NEAR(amplitude_at(part(sound, 0.1, 1), side) / kCentre, 0.2, 0.01);
}

}  // namespace
}  // namespace sonoreel::test
