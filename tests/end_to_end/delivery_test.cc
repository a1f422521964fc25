// What a mix needs comes out.
#include <numeric>

#include "stages/base/text.h"
#include "stages/media/sound_file.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Deliveries : public Workshop {
 protected:
  // Three shots of the demo film, with whatever else the options add.
  static void film(const std::string& name, const std::string& options = "") {
    ffmpeg(fmt::format("-ss 9 -t 6 -i {} {} -s 96x54 {}", source("samples/demo.mp4"), options, name));
  }
  static void expect_stems_sum_to(const std::string& master, double tolerance) {
    Block rest = sound_of(master);
    for (const std::string& name : list("stems")) {
      const Block stem = sound_of("stems/" + name);
      ASSERT_EQ(stem.size(), rest.size());
      rest.add(stem, -1);
    }
    EXPECT_LT(rest.peak(), tolerance);
  }
};

TEST_F(Deliveries, EveryFormatLandsOnItsLoudnessUnderItsPeak) {
  film("f.mp4");
  const std::tuple<const char*, const char*, double, double> cases[] = {
      {"o.mp4", "", -16, -1},
      {"o.mov", "--loudness EBU", -23, -1},
      {"o.mkv", "--loudness atsc", -24, -2},
      {"o.webm", "--reencode --loudness streaming", -14, -1},
      {"o.ogg", "--loudness -10", -10, -1},
      {"o.flac", "--loudness -40", -40, -1},
      {"o.aiff", "--set output.true_peak=-8", -16, -8},
      {"loud.mp4", "--loudness -9 --sample-rate 44100", -9, -1}};
  for (const auto& [name, options, lufs, ceiling] : cases) {
    ok(fmt::format("sonoreel score f.mp4 -o {} {}", name, options));
    const Levels levels = levels_of(name);
    EXPECT_NEAR(levels.lufs, lufs, 0.5) << name;
    EXPECT_LE(levels.true_peak, ceiling) << name;
  }
}

TEST_F(Deliveries, ThereIsNoOffsetAndNoClickAtEitherEnd) {
  flashes("f.mp4", "-vf negate");
  write("s.toml",
        "layer.a = { type = 'scanline', remove_offset = false, lines = [{}] }\nlayer.b = { type = 'endless', layers = "
        "2 }");
  ok("sonoreel score f.mp4 -c s.toml -o o.wav");
  const std::vector<float> sound = sound_of("o.wav").channels[0];
  EXPECT_NEAR(std::reduce(sound.begin(), sound.end(), 0.0) / count(sound), 0, 1e-3);
  EXPECT_LT(rms(Samples(sound).first(8)), 1e-3);
  EXPECT_LT(rms(Samples(sound).last(8)), 1e-3);
}

TEST_F(Deliveries, TheBytesDependOnNeitherThreadsNorCacheNorStems) {
  film("f.mp4");
  for (const char* options : {"-o a.wav", "-o a.wav -p paper --bits float", "-o a.mp4 -p scanline"}) {
    const std::string name(words(options)[1]);
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --threads 1", options));
    const std::string first = read(name);
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --stems stems", options));
    EXPECT_TRUE(read(name) == first) << options;
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --no-cache", options));
    EXPECT_TRUE(read(name) == first) << options;
  }
}

TEST_F(Deliveries, AacHasNoSeamsWhereItsStretchesMeet) {
  ffmpeg(fmt::format("-i {} -t 12 -s 96x54 f.mp4", source("samples/demo.mp4")));
  ok("sonoreel score f.mp4 -o o.mp4 --loudness -30 && sonoreel score f.mp4 -o o.wav --loudness -30");
  const Block clean = sound_of("o.wav");
  Block error = sound_of("o.mp4");
  error.add(clean, -1);
  for (const double seam : {262144.0 / kRate, 524288.0 / kRate})
    EXPECT_LT(to_db(rms(part(error, seam - 0.03, seam + 0.03)) / rms(part(clean, seam - 0.03, seam + 0.03))), -20);
}

TEST_F(Deliveries, StemsSumToTheMasterThroughTheLimiter) {
  film("f.mp4");
  ok("sonoreel score f.mp4 -o o.wav --stems stems --loudness -9 --set 'layer.\"../up\".type=endless' --set "
     "'layer.\"../up\".gain=-40' --set layer.kick.mute=true");
  EXPECT_THAT(list("stems"), ElementsAre("_.._up.wav", "accent.wav", "arp.wav", "bass.wav", "impact.wav", "lead.wav",
                                         "pad.wav", "tick.wav"));
  expect_stems_sum_to("o.wav", 2e-6);
}

TEST_F(Deliveries, StemsLeftByAnotherScoreAreNamed) {
  film("f.mp4");
  const std::string command = "sonoreel score f.mp4 -o mix/o.wav --stems mix --overwrite";
  EXPECT_EQ(shell(command).err, "");
  EXPECT_THAT(shell(command + " --set layer.kick.mute=true").err,
              ::testing::EndsWith("no stems of this score: kick.wav\n"));
  EXPECT_THAT(list("mix"), ::testing::Contains("kick.wav"));
}

TEST_F(Deliveries, WavIsBroadcastWavInEveryRateAndDepth) {
  flashes("drop.mov", "-timecode '01:00:00;00'", "30000/1001", 1);
  const std::tuple<int, const char*, const char*> cases[] = {
      {44100, "16", "pcm_s16le"}, {48000, "24", "pcm_s24le"}, {96000, "float", "pcm_f32le"}};
  for (const auto& [rate, bits, codec] : cases) {
    ok(fmt::format("sonoreel score drop.mov -o o.wav --overwrite --sample-rate {} --bits {}", rate, bits));
    EXPECT_EQ(
        probe("o.wav", "stream=codec_name,sample_rate,duration_ts:format_tags=time_reference"),
        fmt::format("{} {} {} {}", codec, rate, nearest(rate * 1.001), std::llround(107892 * 1001.0 / 30000 * rate)));
  }
}

TEST_F(Deliveries, WavIsRf64OnlyPastFourGigabytes) {
  for (const Sample length : {Sample{700'000'000}, Sample{720'000'000}}) {
    // The header is written first, so the rest need not be.
    Watch watch;
    watch.cancel();
    EXPECT_THROW(write_sound_file({"o.wav", "o.wav"}, SoundFormat::kWav, {[](Block&) {}, length}, watch), Cancelled);
    EXPECT_EQ(read("o.wav").substr(0, 4), 6 * length > Sample{1} << 32 ? "RF64" : "RIFF");
    EXPECT_THAT(read("o.wav"), HasSubstr("bext"));
  }
}

TEST_F(Deliveries, KeepAddsEveryTrackUntouchedAfterTheScore) {
  film("f.mp4", "-f lavfi -i sine=d=6:r=44100 -f lavfi -i anoisesrc=d=6 -map 0 -map 1 -map 2 -c:a:1 ac3 -ac:a:1 6");
  ok("sonoreel score f.mp4 --original keep");
  EXPECT_EQ(probe("f.scored.mp4", "stream=channels:stream_disposition=default", "a"), "2 1 1 0 6 0");
  for (const int track : {0, 1})
    EXPECT_TRUE(sound_of("f.scored.mp4", track + 1).channels == sound_of("f.mp4", track).channels);
  film("pcm.mov", "-f lavfi -i sine=d=6 -c:a pcm_s16le");
  EXPECT_THAT(shell("sonoreel score pcm.mov --original keep -o o.mp4").err, HasSubstr("write a .mov to keep it"));
  ffmpeg("-i pcm.mov -c:v mpeg2video -r 25 -ar 48000 camera.mxf");
  EXPECT_THAT(ok("sonoreel score camera.mxf --original keep"), HasSubstr("camera.scored.mov"));
}

TEST_F(Deliveries, TheMainTrackIsBlendedUnlessOthersAreChosen) {
  // A silent track, and then a beep at 1 s on one and at 3 s on another.
  const auto beep = [](int at) {
    return fmt::format("-f lavfi -i \"aevalsrc='0.3*sin(2*PI*3000*t)*between(t,{0},{0}.5)':d=6\" ", at);
  };
  film("f.mov", beep(9) + beep(1) + beep(3) + "-map 0 -map 1 -map 2 -map 3 -c:a pcm_s24le");
  const std::string command = "sonoreel score f.mov --original mix -o o.wav --stems stems --overwrite ";
  const auto beeps_are = [](const std::vector<double>& times) {
    EXPECT_THAT(rises(sound_of("stems/original.wav").channels[0]),
                ::testing::Pointwise(::testing::DoubleNear(0.002), times));
  };
  EXPECT_THAT(shell(command).err, HasSubstr("of its 3 sound tracks only track 2 is blended"));
  beeps_are({1});
  EXPECT_EQ(shell(command + "--set 'output.tracks=[3,2]'").err, "");
  beeps_are({1, 3});
  EXPECT_THAT(shell(command + "--set 'output.tracks=[4]'").err, HasSubstr("it has only 3"));
}

TEST_F(Deliveries, TheScoreDoesNotSinkToMeetFaintHiss) {
  film("f.mkv", "-f lavfi -i anoisesrc=a=0.0007:d=6:seed=1 -c:a flac");
  EXPECT_THAT(shell("sonoreel score f.mkv --original mix -o o.wav --stems stems").err, HasSubstr("raises its noise"));

  EXPECT_LT(levels_of("stems/original.wav").lufs, -26);
}

TEST_F(Deliveries, AnyTrackIsMixedInSyncThroughLateStartsAndGaps) {
  // Beeps at 1, 2.5 and 4 s of the picture, in a track that starts at 0.5 s and has no packets from 3 to 3.5 s.
  const std::string beeps =
      "-itsoffset 0.5 -f lavfi -i \"aevalsrc='0.3*sin(2*PI*3000*t)*lt(mod(t+1,1.5),0.1)':d=4.5:s={}\" -af "
      "\"aselect='not(between(t,3,3.5))'\" {}";
  // FFmpeg 5.1 itself writes Opus into Matroska 6.5 ms early, so that is where its beeps are.
  const std::tuple<const char*, int, const char*, double> cases[] = {
      {"mono.mkv", 22050, "-c:a flac", 0},
      {"surround.ts", 48000, "-ac 6 -c:a pcm_bluray -mpegts_m2ts_mode 1", 0},
      {"opus.mkv", 48000, "-c:a libopus", 0.0065}};
  for (const auto& [name, rate, codec, early] : cases) {
    film(name, fmt::format(fmt::runtime(beeps), rate, codec));
    ok(fmt::format("sonoreel score {} --original mix -o o.wav --stems stems --overwrite", name));
    EXPECT_THAT(rises(sound_of("stems/original.wav").channels[1]),
                ::testing::Pointwise(::testing::DoubleNear(0.002), std::vector{1 - early, 2.5 - early, 4 - early}))
        << name;
    expect_stems_sum_to("o.wav", 2e-6);
    EXPECT_NEAR(levels_of("o.wav").lufs, -16, 0.5);
  }
}

TEST_F(Deliveries, DuckHoldsTheScoreUnderSpeechFromBeforeItStarts) {
  ffmpeg(
      "-f lavfi -i color=white:s=32x32:d=12 -f lavfi -i "
      "\"aevalsrc='0.2*sin(2*PI*700*t)*between(t,4,7)*lt(mod(t,1),0.7)':d=12\" -c:a flac f.mkv");
  write("s.toml", "layer.tone = { type = 'statson', absolute = true }");
  ok("sonoreel score f.mkv -c s.toml --original duck -o o.wav --stems stems");
  const Block score = sound_of("stems/tone.wav");
  const double speech = rms(part(sound_of("stems/original.wav"), 5.1, 5.6));
  const auto under = [&](double at) { return to_db(speech / rms(part(score, at, at + 0.1))); };
  for (int tenth = 39; tenth < 67; ++tenth)
    EXPECT_THAT(under(tenth / 10.0), ::testing::AllOf(::testing::Gt(10), ::testing::DoubleNear(under(5), 1))) << tenth;
  EXPECT_LT(under(2), 5);
  EXPECT_NEAR(under(10), under(2), 0.1);
}

TEST_F(Deliveries, TheEditorsCutsReplaceTheDetectedOnes) {
  const auto cuts = [](const std::string& options) {
    return ok(
        fmt::format("sonoreel score {} -q -o o.wav --overwrite --report r.json {} && tr -d ' \\n' <r.json | grep -o "
                    "'\"cuts\":[^]]*'",
                    source("samples/demo.mp4"), options));
  };
  EXPECT_EQ(cuts(""), "\"cuts\":[168,252,324,384,492\n");
  for (const char* list : {"samples/demo.edl", "samples/demo-cuts.txt"})
    EXPECT_EQ(cuts("--cuts " + source(list)), cuts(""));
  write("mine.txt",
        "\xEF\xBB\xBF"
        "5\r\n99\r\n");
  EXPECT_EQ(cuts("--cuts mine.txt"), "\"cuts\":[120\n");
  EXPECT_THAT(read("r.json"), HasSubstr("1 of its cuts lie outside the film"));
}

TEST_F(Deliveries, CuesSilenceTheMixAndChooseItsLayers) {
  film("f.mp4");
  write("s.toml",
        "extends = 'default'\ncue = [{ at = '24f', until = '00:00:02:00', silence = true }, { at = 3, layers = "
        "['bass'] }]\nreverb.gain = -60");
  ok("sonoreel score f.mp4 -c s.toml -o o.wav --stems stems");
  const Block sound = sound_of("o.wav");
  EXPECT_EQ(rms(part(sound, 1, 2)), 0);
  EXPECT_GT(std::min(rms(part(sound, 0.9, 0.98)), rms(part(sound, 2, 2.1))), 0.003);
  for (const std::string& stem : list("stems"))
    EXPECT_EQ(rms(part(sound_of("stems/" + stem), 3.2, 5)) > 1e-3, stem == "bass.wav") << stem;
}

TEST_F(Deliveries, ASilenceEmptiesTheRoom) {
  const Block sound = play(
      "layer.a = { type = 'endless', reverb = 1 }\ncue = [{ at = 1, layers = [] , until = 2 }, { at = 1, until = 1.1, "
      "silence = true }]",
      2);
  EXPECT_LT(rms(part(sound, 1.1, 1.9)), 1e-3 * rms(part(sound, 0.5, 0.9)));
}

TEST_F(Deliveries, AKeyThatNamesItsModeOverrulesAPresets) {
  flashes("f.mp4");
  EXPECT_THAT(ok("sonoreel score f.mp4 -p bright --key 'E minor' -o a.wav"), HasSubstr("E minor"));
  EXPECT_THAT(ok("sonoreel score f.mp4 -p tension --key 'C major' -o b.wav"), HasSubstr("C major"));
  EXPECT_THAT(ok("sonoreel score f.mp4 -p tension --key C -o c.wav"), HasSubstr("C phrygian"));
}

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

}  // namespace
}  // namespace sonoreel::test
