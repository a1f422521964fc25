// Trajectories, scanlines, StatSon and the endless movements.
#include "stages/instruments/pitch_map.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

constexpr double kCentre = std::numbers::sqrt2 / 2;

using Trajectory = Workshop;

TEST_F(Trajectory, EachSampleReadsTheFrameShownAtThatSample) {
  paint_frames("film", 5, [](int frame, double, double) { return grey(frame * 0.2); });
  const Block wave = play(
      "path.p = { type = 'orbit' }\nlayer.l = { type = 'trajectory', path = 'p', mode = 'waveform', remove_offset = "
      "false }",
      "film");
  for (int n = 0; n < wave.size(); ++n) {
    const int frame = n / 1920;
    ASSERT_NEAR(wave.channels[0][n], kCentre * (0.4 * frame - 1), 1e-5) << n;
  }
  const Block tone =
      play("path.p = { type = 'formula' }\nlayer.l = { type = 'trajectory', path = 'p', glide = 0 }", "film");
  EXPECT_EQ(rms(part(tone, 0, 0.04)), 0);
  EXPECT_GT(rms(Samples(tone.channels[0]).subspan(1920, 2)), 0);
}

TEST_F(Trajectory, AnOrbitOverARampIsASine) {
  paint("ramp.ppm", 256, 8, [](int, double x, double) { return grey(x); });
  const Block sound = play(
      "path.p = { type = 'orbit', rate = 220, radius = 0.25 }\nlayer.l = { type = 'trajectory', path = 'p', mode = "
      "'waveform' }",
      "ramp.ppm", 1);
  EXPECT_NEAR(amplitude_at(part(sound, 0.3, 1), 220), 0.5 * kCentre, 0.003);
  EXPECT_LT(rest_db(part(sound, 0.3, 1), {220}), -40);
}

TEST_F(Trajectory, ReadingsDrivePitchLevelPanAndFm) {
  paint("colour.ppm", 4, 4, [](int, double, double) { return Rgb{0.4F, 0.6F, 1}; });
  const Block sound = play(
      "path.p = { type = 'formula', x = 1 }\n[layer.l]\ntype = 'trajectory'\npath = 'p'\npitch_from = "
      "'red'\nlevel_from = 'green'\n"
      "low = 500\nhigh = 16000\nfm_index = '2 * p.blue'\nfm_ratio = 0.1",
      "colour.ppm", 1);
  EXPECT_LT(rms(sound.channels[0]), 1e-6);
  for (int k = 0; k < 4; ++k)
    EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1, 1), 2000 + 200 * k), 0.6 * std::cyl_bessel_j(k, 2), 1e-3);
}

class Paths : public Workshop {
 protected:
  // The x of the path p over time, read back as a waveform.
  static std::function<double(double)> trace(const std::string& paths, double seconds = 2) {
    paint("any.ppm", 2, 2, [](int, double, double) { return grey(1); });
    return trace_on(paths, "any.ppm", seconds);
  }
  static std::function<double(double)> trace_on(const std::string& paths, const std::string& input, double seconds) {
    const Block sound = play(
        paths + "\nlayer.l = { type = 'trajectory', path = 'p', mode = 'waveform', read = 'x', remove_offset = false }",
        input, seconds);
    return [sound](double at) { return (sound.channels[0][nearest(at * kRate)] / kCentre + 1) / 2; };
  }
};

TEST_F(Paths, LinesKeyframesFormulasAndSumsAreWhereTheySay) {
  EXPECT_NEAR(trace("path.p = { type = 'line' }")(0.5), 0.25, 1e-5);
  EXPECT_NEAR(trace("path.p = { type = 'line', from = [0.2, 0], to = [0.6, 1], rate = 1, bounce = true }")(1.25), 0.5,
              1e-5);
  EXPECT_NEAR(trace("path.p = { type = 'line', rate = 't' }")(1.2), 0.72, 1e-4);
  const auto keyed =
      trace("path.p = { type = 'keyframes', points = [{ at = 1.5, x = 0.9 }, { at = '0.5s', x = 0.1 }] }");
  EXPECT_NEAR(keyed(0.2), 0.1, 1e-5);
  EXPECT_NEAR(keyed(0.75), 0.3, 1e-5);
  EXPECT_NEAR(keyed(1.9), 0.9, 1e-5);
  EXPECT_NEAR(trace("path.a = { type = 'formula', x = 't / 2' }\npath.b = { type = 'orbit', radius = 0.1 }\npath.p = { "
                    "type = 'sum', paths = ['a', 'b'], weights = [1, 2] }")(1.5),
              0.55, 1e-5);
}

TEST_F(Paths, AMobileOnASpringIsADampedOscillator) {
  const auto x = trace(
      "path.a = { type = 'formula' }\npath.p = { type = 'elastic', mass = 2, x = 0.9, springs = [{ to = 'a', stiffness "
      "= 200, damping = 3 }] }");
  const double decay = 0.75, swing = std::sqrt(100 - decay * decay);
  for (const double t : {0.1, 0.5, 1.0, 1.9})
    EXPECT_NEAR(x(t), 0.5 + 0.4 * std::exp(-decay * t) * (std::cos(swing * t) + decay / swing * std::sin(swing * t)),
                0.003);
}

TEST_F(Paths, AStiffSpringSwingsAtItsOwnPitch) {
  const Block sound = play(
      "path.a = { type = 'formula' }\npath.p = { type = 'elastic', x = 0.9, mass = 0.001, springs = [{ to = 'a', "
      "stiffness = 1910.7, damping = 0 }] }\n"
      "layer.m = { type = 'trajectory', path = 'p', mode = 'waveform', read = 'x' }",
      1);
  EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1), 10, 1000), 220, 0.5);
}

TEST_F(Paths, TwoMobilesSwingAboutTheirCentreOfMass) {
  // The spring is declared by the other mobile, and pulls on both.
  const auto x = trace(
      "path.p = { type = 'elastic', x = 0.2 }\npath.q = { type = 'elastic', x = 0.6, mass = 3, springs = [{ to = 'p', "
      "stiffness = 48, damping = 0 }] }");
  for (const double t : {0.3, 1.0, 1.7}) EXPECT_NEAR(x(t), 0.5 - 0.3 * std::cos(8 * t), 0.002);
}

TEST_F(Paths, OneFollowsTheMotion) {
  paint_frames("film", 75, [](int frame, double x, double y) {
    return std::hypot(x - 0.1 - frame * 0.01, (y - 0.5) / 2) < 0.06 ? grey(1) : scenery(1, x, y) * 0.5F;
  });
  const auto x = trace_on("path.p = { type = 'motion', smooth = 0.1 }", "film", 0);
  for (const double t : {1.0, 2.0}) EXPECT_NEAR(x(t), 0.1 + t / 4, 0.03);
}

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

TEST_F(Endless, TheCombRingsAtItsLayersPitchOnAnySound) {
  ffmpeg("-f lavfi -i anoisesrc=d=2:seed=1:a=0.1 noise.wav");
  const std::string comb = "layer.c = { type = 'endless-comb', layers = 2, centre = 69, speed = 0, feedback = 0.995, ";
  for (const std::string input :
       {"sound = 'noise.wav' }", "dust = 500 }",
        "input = 'l' }\nlayer.l = { type = 'accelerando', harmonics = 60, rolloff = 0, decay = 0.005, mute = true }"}) {
    EXPECT_NEAR(strongest_hz(part(play(comb + input, 2), 0.5, 2), 100, 700), 440, 2) << input;
  }
}

TEST_F(Endless, ThePluckedScaleStepsAndArpeggiates) {
  const Block sound = play(
      "layer.l = { type = 'endless-scale', rate = 2, step = 1, layers = 4, centre = 69, harmonics = 1, decay = 0.15, "
      "arpeggio = 0.1, window = 'squarish' }",
      2);
  // The lowest layer starts silent, at the window's edge.
  for (int layer = 1; layer < 4; ++layer)
    EXPECT_NEAR(hz_note(strongest_hz(part(sound, 1 + 0.1 * layer, 1.09 + 0.1 * layer), 80, 2000)), 47 + 12 * layer,
                0.2);
}

TEST_F(Endless, TheAccelerandoSpeedsUpAndComesBack) {
  const Block sound = play(
      "layer.l = { type = 'accelerando', layers = 1, rate = 8, speed = 0.25, note = 108, harmonics = 1, decay = 0.01, "
      "attack = 0.0002, window = 'squarish', breadth = 10 }",
      8);
  const std::vector<double> times = rises(sound.channels[0]);
  ASSERT_GT(times.size(), 55);
  for (size_t i = 1; i < times.size(); ++i) {
    const double middle = (times[i] + times[i - 1]) / 2;
    if (std::abs(middle - 4) > 0.35) {
      EXPECT_NEAR(1 / (times[i] - times[i - 1]), 8 * std::exp2(fraction(middle / 4) - 0.5), 0.1) << middle;
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
