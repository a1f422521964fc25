#include "stages/base/text.h"
#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

// Note-on times of one track in seconds, and the number of markers, by midicsv and the file's own tempo map.
std::pair<std::vector<double>, int> read_midi(const std::string& table, const std::string& track) {
  std::vector<std::array<double, 3>> tempos;  // tick, seconds, seconds a tick
  std::pair<std::vector<double>, int> result;
  double division = 1;
  bool wanted = false;
  for (const std::string_view line : split(table, "\n")) {
    auto fields = split(line, ",");
    if (fields.size() < 4) continue;
    const std::string_view type = trim(fields[2]);
    const double tick = parse_number(fields[1]).value();
    const auto seconds = [&] {
      const auto& [from, start, pace] =
          std::ranges::upper_bound(tempos, tick, {}, [](const auto& tempo) { return tempo[0]; })[-1];
      return start + (tick - from) * pace;
    };
    if (type == "Header") division = parse_number(fields[5]).value();
    if (type == "Tempo")
      tempos.push_back({tick, tempos.empty() ? 0 : seconds(), parse_number(fields[3]).value() / 1e6 / division});
    if (type == "Title_t") wanted = trim(fields[3]) == '"' + track + '"';
    if (type == "Note_on_c" && wanted) result.first.push_back(seconds());
    result.second += type == "Marker_t" ? 1 : 0;
  }
  return result;
}

TEST_F(Deliveries, MidiFollowsASonographsTransposition) {
  film("f.mp4");
  const auto first_pad_note = [](int transpose) {
    ok(fmt::format(
        "sonoreel score f.mp4 -o o.wav --midi o.mid --overwrite --set layer.pad.solo=true --set layer.pad.transpose={}",
        transpose));
    return std::stoi(ok("midicsv o.mid | grep Note_on_c | head -n 1 | cut -d, -f5"));
  };
  EXPECT_EQ(first_pad_note(2), first_pad_note(0) + 2);
}

TEST_F(Deliveries, MidiStaysWithinAMillisecondOfTheSoundOverAnHour) {
  // A cut every 2.3 to 9 seconds, so that the tempo keeps moving.
  ffmpeg(
      "-f lavfi -i \"color=s=16x16:r=3:d=3600,geq=lum='60+150*mod(floor(T/4+0.9*sin(T/9)),2)':cb=128:cr=128\" -c:v "
      "ffv1 hour.mkv");
  write("s.toml",
        "output = { loudness = 'off', bits = 16 }\ncompose.steady = ['kick']\n"
        "layer.click = { type = 'voice', part = 'kick', transpose = 48, ratios = [6], attack = 0.0002, decay = 0.01 }");
  ok("sonoreel score hour.mkv -c s.toml -o hour.wav --midi hour.mid");
  const auto [notes, markers] = read_midi(ok("midicsv hour.mid"), "click");
  EXPECT_GT(markers, 800);
  for (const int from : {0, 1800, 3560}) {
    ffmpeg(fmt::format("-ss {} -t 40 -i hour.wav part.wav", from));
    const std::vector<float> sound = sound_of("part.wav").channels[0];
    int checked = 0;
    for (const double note : notes) {
      if (note < from + 0.1 || note > from + 39) continue;
      const auto first = std::find_if(sound.begin() + nearest((note - from - 0.05) * kRate), sound.end(),
                                      [](float value) { return std::abs(value) > 0.005; });
      EXPECT_NEAR(from + static_cast<double>(first - sound.begin()) / kRate, note, 0.0003);
      ++checked;
    }
    EXPECT_GT(checked, 5);
  }
}

TEST_F(Deliveries, MidiHasTheFilmsStartAndGeneralMidisDrums) {
  const std::tuple<const char*, const char*, const char*> cases[] = {{"25", "10:00:00:12", "42, 0, 0, 12, 0"},
                                                                     {"30000/1001", "01:02:03;04", "65, 2, 3, 4, 0"},
                                                                     {"50", "01:00:00:25", "33, 0, 0, 12, 50"}};
  for (const auto& [rate, timecode, offset] : cases) {
    flashes("f.mov", fmt::format("-timecode '{}'", timecode), rate);
    ok("sonoreel score f.mov -o o.wav --midi o.mid --overwrite");
    EXPECT_THAT(ok("midicsv o.mid"), HasSubstr(fmt::format("1, 0, SMPTE_offset, {}\n", offset)));
  }
  film("lit.mp4");
  ok("sonoreel score lit.mp4 --style classic -o o.wav --midi o.mid --overwrite --set \"compose.steady=['kick']\" --set "
     "layer.kick.transpose=-7");
  EXPECT_THAT(ok("midicsv o.mid | grep 'Note_on_c, 9'  | cut -d, -f5 | sort -u"),
              ::testing::MatchesRegex(" 36\n( 42\n)?"));
}

}  // namespace
}  // namespace sonoreel::test
