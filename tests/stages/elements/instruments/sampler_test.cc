#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

// A bank whose programs 1 and 2 play a looped sine, at the note's pitch and an octave above.
std::string sine_soundfont() {
  const auto bytes = [](std::initializer_list<int> values, int size) {
    std::string out;
    for (const int value : values) {
      for (int i = 0; i < size; ++i) out += static_cast<char>(value >> 8 * i);
    }
    return out;
  };
  const auto chunk = [&](const char* id, const std::string& body) { return id + bytes({count(body)}, 4) + body; };
  const std::string name(20, 'n');
  std::string samples;
  for (int n = 0; n < 446; ++n) samples += bytes({n < 400 ? nearest(8000 * std::sin(kTurn * n / 100)) : 0}, 2);
  std::string presets;
  for (const int i : {0, 1, 2}) presets += name + bytes({i, 0, i}, 2) + bytes({0, 0, 0}, 4);
  const std::string tables =
      chunk("phdr", presets) + chunk("pbag", bytes({0, 0, 1, 0, 3, 0}, 2)) + chunk("pmod", std::string(10, 0)) +
      chunk("pgen", bytes({41, 0, 51, 12, 41, 0, 0, 0}, 2)) +
      chunk("inst", name + bytes({0}, 2) + name + bytes({1}, 2)) + chunk("ibag", bytes({0, 0, 2, 0}, 2)) +
      chunk("imod", std::string(10, 0)) + chunk("igen", bytes({54, 1, 53, 0, 0, 0}, 2)) +
      chunk("shdr", name + bytes({0, 400, 100, 300, 44000}, 4) + bytes({69, 0, 1}, 2) + std::string(46, 0));
  return chunk("RIFF", "sfbk" + chunk("LIST", "INFO" + chunk("ifil", bytes({2, 1}, 2))) +
                           chunk("LIST", "sdta" + chunk("smpl", samples)) + chunk("LIST", "pdta" + tables));
}

TEST_F(Deliveries, ASoundFontPlaysTheSameNotesWithEachLayersProgram) {
  film("f.mp4");
  write("sine.sf2", sine_soundfont());
  write("s.toml",
        "compose = { chords = ['A'], finale = 0, accents = 0 }\ncue = [{ at = 0.5, hit = 1 }]\nlayer.l = { type = "
        "'voice', part = 'impact', transpose = 24 }");
  if (shell("sonoreel score f.mp4 -c s.toml --soundfont sine.sf2 -o o.wav").err.find("built without") !=
      std::string::npos)
    GTEST_SKIP();
  for (const int program : {1, 2}) {
    ok(
        fmt::format("sonoreel score f.mp4 -c s.toml --soundfont sine.sf2 --set layer.l.program={} -o o.wav --midi "
                    "o.mid --overwrite",
                    program));
    const Block sound = sound_of("o.wav");
    EXPECT_NEAR(strongest_hz(part(sound, 0.6, 1.5), 100, 2000), 220 * program, 1);
    EXPECT_NEAR(rises(sound.channels[0], 0.005).at(0), 0.5, 0.006);
    EXPECT_THAT(ok("midicsv o.mid"), HasSubstr(fmt::format("Program_c, 0, {}\n", program - 1)));
  }
  write("cut.sf2", sine_soundfont().substr(0, 200));
  EXPECT_THAT(shell("sonoreel score f.mp4 --soundfont s.toml").err, HasSubstr("s.toml: this is not a SoundFont"));
  EXPECT_THAT(shell("sonoreel score f.mp4 --soundfont cut.sf2").err, HasSubstr("cut.sf2: this SoundFont is damaged"));
  EXPECT_THAT(shell("sonoreel score f.mp4 --soundfont sine.sf2 -o o.wav --overwrite --report sine.sf2").err,
              HasSubstr("input"));
}

}  // namespace
}  // namespace sonoreel::test
