#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

constexpr double kCentre = std::numbers::sqrt2 / 2;

class Sonograph : public Workshop {
 protected:
  // Lines that play a formula image, ten columns a second.
  static Block lines(const std::string& hz, const std::string& image, const std::string& keys = "", double seconds = 1,
                     const std::string& more = "") {
    return play(fmt::format("scale.s = {{ type = 'list', frequencies = [{}] }}\nimage.i = {{ source = 'formula', "
                            "formula = '{}', columns_per_second = 10 }}\n{}\n"
                            "[layer.l]\ntype = 'sonograph'\nimage = 'i'\nscale = 's'\n{}",
                            hz, image, more, keys),
                seconds);
  }
  // The level of a 6 kHz line about a moment.
  static double level(const Block& sound, double at, int channel = 0) {
    return rms(part(sound, at - 0.001, at + 0.001, channel)) * 2;
  }
};

TEST_F(Sonograph, AWhiteLineIsAFullScaleSineBeforePanning) {
  const Block sound = lines("440", "1");
  for (const int channel : {0, 1}) EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1, channel), 440), kCentre, 1e-5);
  EXPECT_LT(rest_db(part(sound, 0.2, 1), {440}), -100);
}

TEST_F(Sonograph, EveryScaleHasItsFrequencies) {
  write("alpha.scl", "! a comment\nOne step\n1\n78.0\n");
  write("just.scl", "\n 3\n5/4 third\n 3 / 2\n3\n");
  const std::pair<const char*, double> cases[] = {
      {"type = 'chromatic-harmonic', base = 110, semitones = 3, harmonics = 3", 110 * std::exp2(1.0 / 12) * 3},
      {"type = 'linear', base = 100, step = 37, lines = 9", 100 + 5 * 37},
      {"type = 'logarithmic', base = 100, per_octave = 7, lines = 9", 100 * std::exp2(5.0 / 7)},
      {"type = 'formula', formula = '50 + i * i * lines', lines = 9", 275},
      {"type = 'scala', file = 'alpha.scl', base = 200, lines = 9", 200 * std::exp2(5 * 78 / 1200.0)},
      {"type = 'scala', file = 'just.scl', base = 200, lines = 9", 200 * 3 * 1.5},
  };
  for (const auto& [scale, hz] : cases) {
    const Block sound = play(fmt::format("scale.s = {{ {} }}\nimage.i = {{ source = 'formula', formula = 'row == 5' "
                                         "}}\nlayer.l = {{ type = 'sonograph', image = 'i', scale = 's' }}",
                                         scale),
                             1);
    EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1), 20, 5000), hz, 0.02) << scale;
  }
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

TEST_F(Sonograph, AToneFilterOpensWithoutAClick) {
  const Block sound = lines("233", "1", "lowpass = 't < 0.5 ? 200 : 15000'", 1);
  EXPECT_LT(largest_step(part(sound, 0.4, 0.6)), 1.5 * largest_step(part(sound, 0.7, 0.9)));
}

TEST_F(Sonograph, AModulatorHasItsOwnWaveformAndGlide) {
  const Block sound =
      lines("4000", "1", "fm = { scale = 'a', to_scale = 'b', glide = 0.5, waveform = [0, 1], index = 1 }", 1,
            "scale.a = { type = 'list', frequencies = [100] }\nscale.b = { type = 'list', frequencies = [200] }");
  EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 4300) / kCentre, std::cyl_bessel_j(1, 1), 1e-4);
  EXPECT_LT(amplitude_at(part(sound, 0.2, 1), 4150), 1e-5);
}

TEST_F(Sonograph, WaveformsHaveTheirFourierSeries) {
  for (const char* waveform : {"'square'", "'x < 0.5 ? 1 : -1'"}) {
    const Block sound = lines("300", "1", fmt::format("waveform = {}", waveform));
    for (int rank = 1; rank < 8; ++rank)
      EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 300 * rank) / kCentre, rank % 2 * 4 / kPi / rank, 1e-4) << waveform;
  }
}

TEST_F(Sonograph, WaveformsAndFmDoNotAlias) {
  for (const char* keys : {"waveform = 'saw'\npartials = 1000", "waveform = 'square'\ntranspose = '0 * t'",
                           "fm = { index = 30 }", "fm = { index = 30, ratio = 3 }",
                           "waveform = 'saw'\nfm = { index = 2 }", "fm = { index = 5, waveform = 'saw' }",
                           "waveform = 'saw'\nfm = { index = 0.3, waveform = 'square', partials = 5 }"}) {
    for (const double hz : {331.0, 1789.0, 5003.0})
      EXPECT_LT(inharmonic_db(part(lines(std::to_string(hz), "1", keys), 0.2, 1), hz), -60) << keys << " at " << hz;
  }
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
