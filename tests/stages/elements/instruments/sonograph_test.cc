#include "tests/support/sonographs.h"

namespace sonoreel::test {
namespace {

TEST_F(Sonograph, AWhiteLineIsAFullScaleSineBeforePanning) {
  const Block sound = lines("440", "1");
  for (const int channel : {0, 1}) EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1, channel), 440), kCentre, 1e-5);
  EXPECT_LT(rest_db(part(sound, 0.2, 1), {440}), -100);
}

TEST_F(Sonograph, LinesFadeTowardsNyquistAndAreSilentAboveIt) {
  const Block sound = lines("21000, 22800, 24000, 30000", "1");
  EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 21000), kCentre, 1e-4);
  EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 22800), kCentre / 2, 1e-4);
  EXPECT_LT(rest_db(part(sound, 0.2, 1), {21000, 22800}), -100);
}

TEST_F(Sonograph, AValueMovesInAStraightLineAndArrivesAtItsColumnsEnd) {
  const Block sound = lines("6000", "t >= 0.2 && t < 0.5");
  for (const auto& [at, wanted] :
       {std::pair{0.19, 0.0}, {0.225, 0.25}, {0.275, 0.75}, {0.45, 1.0}, {0.55, 0.5}, {0.61, 0.0}}) {
    EXPECT_NEAR(level(sound, at), wanted, 0.005) << at;
  }
}

TEST_F(Sonograph, AttackAndReleaseHaveTheirOwnLimits) {
  const Block sound = lines("6000", "t >= 0.2 && t < 0.5", "attack = 4\nrelease = 0.25");
  for (const auto& [at, wanted] : {std::pair{0.2125, 0.5}, {0.23, 1.0}, {0.6, 0.75}, {0.75, 0.375}, {0.91, 0.0}}) {
    EXPECT_NEAR(level(sound, at), wanted, 0.005) << at;
  }
}

TEST_F(Sonograph, APanImagePlacesLinesAtConstantPowerWithinItsLimits) {
  const Block sound = lines("6000", "1", "pan_image = 'p'\npan_rise = 0.25", 1,
                            "image.p = { source = 'formula', formula = 't >= 0.3 && t < 0.8' }");
  EXPECT_NEAR(level(sound, 0.2, 0), std::numbers::sqrt2, 0.005);
  EXPECT_LT(level(sound, 0.2, 1), 1e-5);
  EXPECT_NEAR(level(sound, 0.5, 0), 1, 0.005);
  EXPECT_NEAR(level(sound, 0.5, 1), 1, 0.005);
  EXPECT_LT(level(sound, 0.75, 0), 1e-5);
  EXPECT_LT(level(sound, 0.91, 1), 1e-5);
}

TEST_F(Sonograph, GlidesFromOneScaleToAnother) {
  const Block sound = lines("400", "1", "to_scale = 'b'", 4, "scale.b = { type = 'list', frequencies = [800] }");
  for (const double at : {1.0, 2.0, 3.5})
    EXPECT_NEAR(strongest_hz(part(sound, at - 1024.0 / kRate, 4).first(2048), 100, 2000), 400 + 100 * at, 0.3);
}

TEST_F(Sonograph, AFrequencyImageWeighsTheScalesWithinItsLimits) {
  const Block sound = lines("400", "1", "to_scale = 'b'\nfrequency_image = 'f'\nfrequency_fall = 0.05", 3,
                            "scale.b = { type = 'list', frequencies = [800] }\nimage.f = { source = 'formula', formula "
                            "= 't < 1 ? 0.75 : 0' }");
  EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1), 100, 2000), 700, 0.05);
  EXPECT_NEAR(strongest_hz(part(sound, 2 - 1024.0 / kRate, 3).first(2048), 100, 2000), 500, 0.5);
}

TEST_F(Sonograph, FmSidebandsAreBesselValues) {
  const Block sound = lines(
      "2000, 9000", "1", "fm = { scale = 'm', index = 4, image = 'half', indices = [1, 0.5] }", 1,
      "scale.m = { type = 'list', frequencies = [170, 230] }\nimage.half = { source = 'formula', formula = '0.5' }");
  for (int k = -5; k <= 5; ++k) {
    EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 2000 + 170 * k) / kCentre,
                std::abs(std::cyl_bessel_j(std::abs(k), 2)), 1e-4)
        << k;
    EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 9000 + 230 * k) / kCentre,
                std::abs(std::cyl_bessel_j(std::abs(k), 1)), 1e-4)
        << k;
  }
}

TEST_F(Sonograph, NearNyquistAModulatorLosesItsPartialsBeforeItsIndex) {
  for (const char* waveform : {"sine", "square", "saw", "triangle"}) {
    for (const double hz : {443.0, 887.0, 3111.0}) {
      const Block sound =
          lines(fmt::format("{}", hz), "1", fmt::format("fm = {{ index = 5, waveform = '{}' }}", waveform), 1);
      EXPECT_LT(amplitude_at(part(sound, 0.2, 1), hz), 0.8 * std::numbers::sqrt2 * rms(part(sound, 0.2, 1)))
          << waveform << hz;
      EXPECT_LT(inharmonic_db(part(sound, 0.2, 1), hz), -60) << waveform << hz;
    }
  }
}

TEST_F(Sonograph, AModulatorsPartialsFadeWithoutAClick) {
  const Block faded = lines("23000", "1", "fm = { scale = 'm', index = '120 * t', waveform = [1, 0, 1] }", 1,
                            "scale.m = { type = 'list', frequencies = [7] }");
  EXPECT_LT(amplitude_at(part(faded, 0.1, 0.9), 10000), 1e-5);
  // The third partial goes between 0.147 and 0.184 s.
  EXPECT_LT(amplitude_at(part(faded, 0.12, 0.22), 10000), 1e-5);
}

TEST_F(Sonograph, AModulatorHasItsOwnWaveformAndGlide) {
  const Block sound =
      lines("4000", "1", "fm = { scale = 'a', to_scale = 'b', glide = 0.5, waveform = [0, 1], index = 1 }", 1,
            "scale.a = { type = 'list', frequencies = [100] }\nscale.b = { type = 'list', frequencies = [200] }");
  EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 4300) / kCentre, std::cyl_bessel_j(1, 1), 1e-4);
  EXPECT_LT(amplitude_at(part(sound, 0.2, 1), 4150), 1e-5);
}

TEST_F(Sonograph, DetuneDoublesEveryLine) {
  const Block sound = lines("4000", "1", "detune = 40");
  EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1, 0), 3000, 5000), 4000 / std::exp2(20.0 / 1200), 0.05);
  EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1, 1), 3000, 5000), 4000 * std::exp2(20.0 / 1200), 0.05);
}

TEST_F(Sonograph, ChainedFramesCarryPhaseEnvelopeAndPanOverTheirJoins) {
  // Only the frames at 0, 0.28 and 0.56 s and so on are chosen; the others would silence the line.
  paint_frames(
      "film", 50, [](int frame, double, double) { return grey(frame % 7 == 0 ? 1 : 0); }, 16, 1);
  const Block sound = play(
      "scale.s = { type = 'list', frequencies = [6001] }\nimage.i = { source = 'frames', interval = 0.28 }\n"
      "layer.l = { type = 'sonograph', image = 'i', scale = 's', attack = 0.02, pan_image = 'i' }",
      "film");
  EXPECT_NEAR(level(sound, 0.5, 1), std::numbers::sqrt2 / 2, 0.01);
  EXPECT_LT(rest_db(part(sound, 1.1, 2, 1), {6001}), -100);
}

TEST_F(Sonograph, InTheTrebleTheSidebandsThatFitAreKept) {
  const Block sound =
      lines("9000", "1", "fm = { scale = 'm', index = 3 }", 1, "scale.m = { type = 'list', frequencies = [4100] }");
  std::vector<double> kept;
  for (int k = -7; k <= 3; ++k) {
    kept.push_back(std::abs(9000 + 4100 * k));
    EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), kept.back()) / kCentre, std::abs(std::cyl_bessel_j(std::abs(k), 3)),
                1e-4)
        << k;
  }
  kept.push_back(23800);
  EXPECT_LT(rest_db(part(sound, 0.2, 1), kept), -90);
}

}  // namespace
}  // namespace sonoreel::test
