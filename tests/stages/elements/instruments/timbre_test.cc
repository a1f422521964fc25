#include <complex>

#include "pipeline/score/presets.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Timbres : public Workshop {
 protected:
  // One note of 220 Hz, from the first second until the fourth.
  static Block note(const std::string& keys, int transpose = 24) {
    return play(fmt::format("compose = {{ chords = ['A'], finale = 0 }}\ncue = [{{ at = 1, hit = 1 }}]\n"
                            "scale.metal = {{ type = 'formula', formula = '1500 + 50 * i', lines = 9 }}\n"
                            "layer.l = {{ type = 'voice', part = 'impact', transpose = {}, {} }}",
                            transpose, keys),
                6);
  }
  static double level(const Block& sound, double hz, double at) {
    return amplitude_at(part(sound, 1 + at - 0.1, 1 + at + 0.1), hz);
  }
};

TEST_F(Timbres, AStiffStringsPartialsAreStretchedAndItsHammerLeavesGaps) {
  const Block sound = note("harmonics = 12, stiffness = 0.001, position = 0.125, rolloff = 1, sustain = 1");
  const auto hz = [](int n) { return 220 * n * std::sqrt((1 + 0.001 * n * n) / 1.001); };
  for (const int n : {2, 5, 11}) {
    EXPECT_NEAR(strongest_hz(part(sound, 1.2, 3.2), hz(n) - 50, hz(n) + 50), hz(n), 0.05);
    EXPECT_NEAR(level(sound, hz(n), 1) / level(sound, 220, 1), std::abs(std::sin(kPi * n / 8)) / std::sin(kPi / 8) / n,
                1e-3);
  }
  EXPECT_LT(level(sound, hz(8), 1), 1e-5);
}

TEST_F(Timbres, EachPartialDecaysAtItsOwnRateAndRingsOn) {
  const std::string keys = "harmonics = 4, decay = 20, damping = 1, register = 1, aftersound = 0.25";
  for (const int octave : {0, 1}) {
    const Block sound = note(keys, 27 + 12 * octave);
    for (const int n : {1, 3}) {
      const double fall = std::log(1000) / 20 * n * (1 + octave);
      const auto wanted = [&](double t) { return 0.75 * std::exp(-fall * t) + 0.25 * std::exp(-fall * t / 5); };
      const double hz = 261.6256 * n * (1 + octave);
      EXPECT_NEAR(level(sound, hz, 2) / level(sound, hz, 0.3), wanted(2) / wanted(0.3), 0.002);
    }
  }
}

TEST_F(Timbres, AFilterSweepsAndABodyResonatesAsTheirFormulasSay) {
  const Block sound = note(
      "harmonics = 8, rolloff = 0, sustain = 1, cutoff = 500, resonance = 1, sweep = 2, sweep_time = 2, body = "
      "[523.25, 0, 2093, -12]",
      27);
  for (const double at : {0.3, 2.5}) {
    const double cutoff = 500 * std::exp2(2 * std::exp(-at / 2));
    const auto gain = [&](double hz) { return 1 / std::hypot(1 - square(hz / cutoff), hz / cutoff); };
    EXPECT_NEAR(level(sound, 1046.5, at) / level(sound, 261.63, at), from_db(-6) * gain(1046.5) / gain(261.63), 0.005);
  }
}

TEST_F(Timbres, StringsBeatAsTheirSumDoes) {
  const Block sound = note("harmonics = 1, sustain = 1, beating = 2");
  const double turn = kTurn * 220 * (std::exp2(2.0 / 1200) - 1) * 1.5;
  EXPECT_NEAR(level(sound, 220, 1.5) / kCentre,
              std::abs(1.0 + std::polar(0.4, turn) + std::polar(0.3, -0.7 * turn)) / 1.7, 0.005);
}

TEST_F(Timbres, NoInstrumentClicksOrAliases) {
  for (const Value& instrument : instruments().items) {
    const Block sound = note(fmt::format("instrument = '{}', ring = 0, release = 0.2", instrument.name));
    EXPECT_EQ(rms(part(sound, 0, 0.999)), 0) << instrument.name;
    EXPECT_GT(rms(part(sound, 1, 1.2)), 0.02) << instrument.name;
    EXPECT_LT(largest_step(part(sound, 0.99, 1.0001)), 0.25) << instrument.name;
    EXPECT_LT(rms(part(sound, 4.195, 4.3)), 1e-3) << instrument.name;
  }
  EXPECT_LT(
      inharmonic_db(
          part(note("instrument = 'saw-lead', harmonics = 200, detune = 0, sweep = 0, sustain = 1", 48), 1.5, 3), 880),
      -80);
}

}  // namespace
}  // namespace sonoreel::test
