// Any ordinary file goes in, and its picture comes out unchanged with the score in sync.
#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

struct Shown {
  std::vector<double> times;
  std::vector<std::string> hashes;
  std::vector<double> flashes;
};

class Files : public Workshop {
 protected:
  Files() { write("../follow.toml", kFollowBrightness); }

  static Shown shown(const std::string& file) {
    const std::string start =
        fmt::format("ffmpeg -v error -copyts -i 'file:{}' -map 0:V:0 -fps_mode passthrough -enc_time_base -1 ", file);
    const std::string table = ok(start +
                                 "-vf scale=32:24 -pix_fmt gray -f framemd5 - -map 0:V:0 -fps_mode passthrough "
                                 "-enc_time_base -1 -vf scale=1:1:flags=area -pix_fmt gray -y -f rawvideo ../levels");
    const std::string levels = read("../levels");
    Shown result;
    double tick = 0;
    for (const std::string_view line : split(table, "\n")) {
      const auto fields = split(line, ",:/");
      if (line.starts_with("#tb")) tick = parse_number(fields[1]).value() / parse_number(fields[2]).value();
      if (line.empty() || line[0] == '#') continue;
      const auto lit = [&](size_t frame) { return static_cast<uint8_t>(levels.at(frame)) > 128; };
      const size_t frame = result.times.size();
      result.times.push_back(parse_number(fields[2]).value() * tick);
      result.hashes.emplace_back(fields[5]);
      if (lit(frame) && (frame == 0 || !lit(frame - 1)))
        result.flashes.push_back(result.times.back() - result.times[0]);
    }
    return result;
  }

  static void expect_in_sync(const std::string& output, const std::vector<double>& flashes, double tolerance = 0.002) {
    EXPECT_THAT(rises(sound_of(output).channels[0]), ::testing::Pointwise(::testing::DoubleNear(tolerance), flashes))
        << output;
  }

  // Scores the input to its default name, which must be `output`. Returns the messages.
  static std::string expect_whole(const std::string& input, const std::string& output,
                                  const std::string& options = "") {
    const Outcome outcome = shell(fmt::format("sonoreel score '{}' -c ../follow.toml {}", input, options));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const Shown before = shown(input);
    Shown after = shown(output);
    EXPECT_EQ(after.hashes, before.hashes) << input;
    EXPECT_NEAR(after.times[0], 0, 1e-6) << input;
    for (double& time : after.times) time += before.times[0];
    EXPECT_THAT(after.times, ::testing::Pointwise(::testing::DoubleNear(0.0011), before.times)) << input;
    EXPECT_GE(before.flashes.size(), 2) << input;
    expect_in_sync(output, before.flashes);
    return outcome.err;
  }
};

struct Case {
  const char* name;
  const char* input;
  const char* output;
  const char* encode;      // options that make the input, or its base
  const char* remux = "";  // arguments that make the input from base.mp4
  const char* rate = "25";
};

class EveryKind : public Files, public ::testing::WithParamInterface<Case> {};

INSTANTIATE_TEST_SUITE_P(
    Files, EveryKind,
    ::testing::Values(Case{"Mp4", "f.mp4", "f.scored.mp4", ""},
                      Case{"Mov", "f.mov", "f.scored.mov", "", "", "24000/1001"},
                      Case{"Mkv", "f.mkv", "f.scored.mkv", "", "", "30000/1001"},
                      Case{"Webm", "f.webm", "f.scored.webm", "-c:v libvpx"},
                      Case{"VariableRate", "f.mp4", "f.scored.mp4",
                           "-vf \"select='lt(t,1)+not(mod(n,3))'\" -fps_mode vfr"},
                      Case{"Rotated", "f.mp4", "f.scored.mp4", "", "-i base.mp4 -metadata:s:v rotate=90"},
                      Case{"EditList", "f.mp4", "f.scored.mp4", "", "-ss 0.88 -i base.mp4"},
                      Case{"LateStart", "f.ts", "f.scored.mp4", "", "-i base.mp4 -output_ts_offset 600"},
                      Case{"LateStartInMkv", "f.mkv", "f.scored.mkv", "-output_ts_offset 10"},
                      Case{"NoDuration", "f.webm", "f.scored.webm", "-c:v libvpx -live 1"},
                      Case{"Fragmented", "f.mp4", "f.scored.mp4", "-g 10 -movflags frag_keyframe+empty_moov"},
                      Case{"Interlaced", "f.mov", "f.scored.mov", "-c:v mpeg2video -flags +ilme+ildct -top 1 -bf 2"},
                      Case{"NonSquarePixels", "f.mkv", "f.scored.mkv", "-aspect 21:9"},
                      Case{"Alpha", "f.mov", "f.scored.mov", "-c:v prores_ks -pix_fmt yuva444p10le"},
                      Case{"CineForm", "f.mov", "f.scored.mov", "-c:v cfhd"},
                      Case{"UtVideoInMov", "f.mov", "f.scored.mov", "-c:v utvideo -pix_fmt yuv422p"},
                      Case{"Ffv1InAvi", "f.avi", "f.scored.mkv", "-c:v ffv1"},
                      Case{"XvidWithBFrames", "f.avi", "f.scored.mp4", "-c:v mpeg4 -vtag xvid -bf 2"},
                      Case{"H264InAvi", "f.avi", "f.scored.mp4", "-c:v libx264 -bf 0"},
                      Case{"Mxf", "f.mxf", "f.scored.mp4", "-c:v mpeg2video"},
                      Case{"ProgramStream", "f.mpg", "f.scored.mp4", "-c:v mpeg2video -bf 2"},
                      Case{"OddName", "take:1 100%d \"é\" 映画.MP4", "take:1 100%d \"é\" 映画.scored.mp4", "-f mp4"}),
    [](const auto& kind) { return kind.param.name; });

TEST_P(EveryKind, KeepsItsPictureAndIsInSync) {
  const auto& [name, input, output, encode, remux, rate] = GetParam();
  flashes(*remux == 0 ? input : "base.mp4", encode, rate);
  if (*remux != 0) ffmpeg(fmt::format("{} -c copy {}", remux, input));
  EXPECT_EQ(expect_whole(input, output), "");
  const std::string tags = "stream=codec_name,sample_aspect_ratio:stream_side_data=rotation";
  EXPECT_THAT(probe(input, tags, "v"), ::testing::StartsWith(probe(output, tags, "v")));
}

TEST_F(Files, TheScoreIsExactlyAsLongAsThePicture) {
  flashes("f.mp4", "-frames:v 101", "24000/1001", 5);
  ok("sonoreel score f.mp4 -o f.wav && sonoreel score f.mp4");
  EXPECT_EQ(sound_of("f.wav").size(), 101 * 2002);
  EXPECT_EQ(probe("f.scored.mp4", "stream=duration_ts", "a"), std::to_string(101 * 2002));
}

TEST_F(Files, AnAviThatIsPaddedWithEmptyPacketsKeepsItsEnd) {
  flashes("base.mp4", "-bf 2");
  ffmpeg("-i base.mp4 -c copy f.avi");
  ok("sonoreel score f.avi -o o.wav");
  EXPECT_EQ(sound_of("o.wav").size(), 3 * kRate);
}

TEST_F(Files, InterlacedFieldsAreBlendedInANewPicture) {
  ffmpeg(
      "-f lavfi -i \"color=s=64x48:d=0.2,geq=lum='16+219*mod(Y,2)':cb=128:cr=128,setfield=tff\" -c:v prores -flags "
      "+ildct f.mov");
  ok("sonoreel score f.mov --reencode -o o.mp4");
  ffmpeg("-i o.mp4 -frames:v 1 -pix_fmt gray -f rawvideo levels");
  for (const char level : read("levels")) ASSERT_NEAR(static_cast<uint8_t>(level), 128, 8);
}

TEST_F(Files, ATrimmedFilmStatesItsTrimmedLength) {
  flashes("base.mp4");
  ffmpeg("-ss 0.88 -i base.mp4 -c copy f.mp4");
  // The first entry of the edit list is its length, in milliseconds.
  std::string film = read("f.mp4");
  write("f.mp4", film.replace(film.rfind("elst") + 12, 4, std::string("\0\0\x06\x40", 4)));
  ok("sonoreel score f.mp4");
  EXPECT_EQ(probe("f.scored.mp4", "format=duration"), "1.600000");
}

TEST_F(Files, HdrTagsTimecodeChaptersSubtitlesAndCoverArtAreKept) {
  flashes("base.mp4",
          "-c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le -tag:v hvc1 -color_trc smpte2084 "
          "-color_primaries bt2020 -colorspace bt2020nc");
  write("words.srt", "1\n00:00:01,000 --> 00:00:02,000\nHello\n");
  write("meta.txt",
        ";FFMETADATA1\ntitle=Mine\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1500\ntitle=One\n[CHAPTER]\nTIMEBASE=1/"
        "1000\nSTART=1500\nEND=3000\ntitle=Two\n");
  paint("cover.ppm", 16, 16, [](int, double x, double) { return grey(x); });
  ffmpeg(
      "-i base.mp4 -i words.srt -i meta.txt -i cover.ppm -map 0 -map 1 -map 3 -map_metadata 2 -c:v:0 copy -c:s "
      "mov_text -c:v:1 png -disposition:v:1 attached_pic "
      "-metadata:s:v:0 timecode=10:00:00:00 f.mp4");
  EXPECT_EQ(expect_whole("f.mp4", "f.scored.mp4"), "");
  EXPECT_EQ(probe("f.scored.mp4", "stream=codec_tag_string,color_transfer,color_primaries:stream_tags=timecode", "v:0"),
            "hvc1 smpte2084 bt2020 10:00:00:00");
  EXPECT_EQ(probe("f.scored.mp4", "chapter=start_time:chapter_tags=title:format_tags=title"),
            "0.000000 One 1.500000 Two Mine");
  EXPECT_THAT(ok("ffmpeg -v error -i f.scored.mp4 -f srt -"), HasSubstr("00:00:01,000 --> 00:00:02,000\nHello"));
  EXPECT_EQ(probe("f.scored.mp4", "stream=codec_name", "v"), "hevc png");

  EXPECT_THAT(shell("sonoreel score f.mp4 -o f.mkv").err,
              HasSubstr("MKV cannot carry stream 1 (subtitle, mov_text), so it is left out; a .mp4 would keep it"));
  EXPECT_EQ(probe("f.mkv", "stream=codec_name", "v"), "hevc png");
}

// Adds boxes to the sample description of a file whose index comes last and has one track.
std::string with_picture_tags(std::string film, const std::string& tags) {
  const size_t description = film.rfind("hvc1");
  const size_t at = film.find("hvcC", description) - 4;
  for (const char* type : {"moov", "trak", "mdia", "minf", "stbl", "stsd", "hvc1"}) {
    size_t carry = tags.size();
    for (size_t byte = film.rfind(type, description); carry > 0; carry >>= 8) {
      carry += static_cast<uint8_t>(film[--byte]);
      film[byte] = static_cast<char>(carry);
    }
  }
  return film.insert(at, tags);
}

TEST_F(Files, DolbyVisionAndOtherTagsThatFfmpegDropsAreKept) {
  using namespace std::string_literals;
  const std::string dolby = "\0\0\0\x20"s + "dvvC\x01\0\x10\x25\x40"s + std::string(19, '\0');
  const std::string ambience = "\0\0\0\x10"s + "amve\0\x2f\xe9\xa0\x3d\x13\x40\x42"s;
  flashes("base.mov", "-c:v libx265 -x265-params log-level=none -tag:v hvc1");
  write("f.mov", with_picture_tags(read("base.mov"), dolby + ambience));
  for (const char* name : {"o.mov", "o.mp4"}) {
    ok(fmt::format("sonoreel score f.mov -o {}", name));
    EXPECT_EQ(probe(name, "stream_side_data=dv_profile", "v"), "8") << name;
    EXPECT_THAT(read(name), HasSubstr(ambience));
    EXPECT_EQ(read(name).find("dvvC"), read(name).rfind("dvvC"));
    EXPECT_EQ(ok(fmt::format("ffmpeg -v error -i {} -an -f md5 -", name)), ok("ffmpeg -v error -i base.mov -f md5 -"));
  }
  ok("sonoreel score f.mov -o o.mkv");
  EXPECT_EQ(probe("o.mkv", "stream_side_data=dv_profile", "v"), "8");
  EXPECT_THAT(shell("sonoreel score o.mkv -o back.mov").err, HasSubstr("would lose the picture's Dolby Vision tags"));
}

TEST_F(Files, AttachmentsAndOtherVideoStreamsAreKeptAndDataTracksNamed) {
  flashes("base.mp4");
  write("font.ttf", "glyphs");
  ffmpeg(
      "-i base.mp4 -f lavfi -i testsrc=d=4:s=96x64 -map 0 -map 1 -c:v:0 copy -attach font.ttf -metadata:s:t "
      "mimetype=font/ttf f.mkv");
  expect_whole("f.mkv", "f.scored.mkv");
  EXPECT_EQ(probe("f.scored.mkv", "stream=codec_type"), "video audio video attachment");
  EXPECT_EQ(sound_of("f.scored.mkv").size(), 3 * kRate);
  ffmpeg("-i base.mp4 -f data -i font.ttf -map 0 -map 1 -c copy data.ts");
  EXPECT_THAT(expect_whole("data.ts", "data.scored.mp4"), HasSubstr("MP4 cannot carry stream 1 (data"));
}

TEST_F(Files, ARawStreamThatChangesSizeKeepsEveryFrame) {
  flashes("a.h264", "", "25", 1);
  flashes("b.h264", "-s 128x96", "25", 2);
  ok("cat a.h264 b.h264 >f.h264 && sonoreel score f.h264 -c ../follow.toml");
  EXPECT_EQ(shown("f.scored.mp4").hashes, shown("f.h264").hashes);
  EXPECT_THAT(shown("f.scored.mp4").flashes,
              ::testing::Pointwise(::testing::DoubleNear(1e-6), std::vector{0.52, 1.52, 2.52}));
  expect_in_sync("f.scored.mp4", {0.52, 1.52, 2.52});
}

TEST_F(Files, BroadcastStreamsMayStartMidGroupAndJumpInTime) {
  flashes("a.ts", "-g 25 -sc_threshold 0 -output_ts_offset 5000", "25", 2);
  flashes("b.ts", "-g 25 -sc_threshold 0", "25", 2);
  ok("cat a.ts b.ts >joined.ts && sonoreel score joined.ts -c ../follow.toml");
  expect_in_sync("joined.scored.mp4", {0.52, 1.52, 2.52, 3.52});
  EXPECT_THAT(shown("joined.scored.mp4").flashes,
              ::testing::Pointwise(::testing::DoubleNear(1e-6), std::vector{0.52, 1.52, 2.52, 3.52}));
  flashes("whole.ts", "-g 25 -sc_threshold 0");
  ok("tail -c +$((188 * 14 + 1)) whole.ts >late.ts");
  expect_whole("late.ts", "late.scored.mp4");
}

TEST_F(Files, SoundThatCannotBeDecodedOnlyMattersWhenItIsWanted) {
  flashes("base.mov", "-f lavfi -i sine=d=3 -c:a pcm_s16le");
  std::string bytes = read("base.mov");
  write("f.mov", bytes.replace(bytes.rfind("sowt"), 4, "zzzz"));
  EXPECT_EQ(expect_whole("f.mov", "f.scored.mov"), "");
  EXPECT_THAT(shell("sonoreel score f.mov --original mix -o o.mov").err, HasSubstr("cannot decode its sound"));
}

TEST_F(Files, AContainerThatWouldChangeThePictureIsRefusedWithOneThatWorks) {
  flashes("base.mp4");
  ffmpeg("-i base.mp4 -c copy -metadata:s:v rotate=90 turned.mp4");
  ffmpeg("-ss 0.9 -i base.mp4 -c copy trimmed.mp4");
  flashes("prores.mov", "-c:v prores");
  const std::pair<const char*, const char*> cases[] = {
      {"turned.mp4 -o o.mkv", "MKV would lose the picture's rotation; write a .mp4 instead, or add --reencode"},
      {"trimmed.mp4 -o o.mkv", "edit list hides"},
      {"prores.mov -o o.mp4", "MP4 cannot hold prores video; write a .mov"},
      {"base.mp4 -o o.webm", "WebM cannot hold h264"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = shell(fmt::format("sonoreel score {}", arguments));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
  ok("sonoreel score turned.mp4 -o o.webm --reencode -c ../follow.toml");
  EXPECT_EQ(probe("o.webm", "stream=codec_name,width,height", "v"), "vp9 48 64");
  expect_in_sync("o.webm", shown("o.webm").flashes);
}

TEST_F(Files, AGifIsReencodedWithANotice) {
  flashes("f.gif", "-s 63x47", "10");
  EXPECT_THAT(shell("sonoreel score f.gif -c ../follow.toml").err, HasSubstr("GIF video cannot be copied"));
  EXPECT_EQ(shown("f.scored.mp4").times.size(), 30);
  expect_in_sync("f.scored.mp4", {0.5, 1.5, 2.5});
}

TEST_F(Files, AFolderPlaysInCountingOrderAndAStillForItsDuration) {
  paint_frames("frames", 12, [](int frame, double, double) { return grey(frame == 2 || frame == 10 ? 1 : 0); });
  write("frames/._3.ppm", "resource fork");
  write("frames/notes.txt", "notes");
  ok("sonoreel score frames/ --frame-rate 10 -c ../follow.toml");
  expect_in_sync("frames.scored.mp4", {0.2, 1});
  ok("cp frames/2.ppm '100%d.ppm' && sonoreel score '100%d.ppm' --duration 1.5 -o still.mkv");
  EXPECT_EQ(sound_of("still.mkv").size(), 72000);
  EXPECT_THAT(shell("sonoreel score frames/2.ppm").err, HasSubstr("--duration"));
}

TEST_F(Files, AGapInAFoldersNumbersIsNamed) {
  paint_frames("frames", 12, [](int, double, double) { return grey(1); });
  const std::string command = "sonoreel score frames --frame-rate 24000/1001 -o o.wav --overwrite";
  ok("rm frames/*[13579].ppm");
  EXPECT_EQ(shell(command).err, "");
  EXPECT_EQ(sound_of("o.wav").size(), 6 * 2002);
  ok("rm frames/4.ppm");
  EXPECT_THAT(shell(command).err, HasSubstr("frames/6.ppm: frames are missing before this one"));
}

TEST_F(Files, ADamagedStretchIsScoredThroughInSyncWithItsTime) {
  flashes("f.mp4", "-c:v libx264 -g 1", "25", 4);
  const std::string places = probe("f.mp4", "packet=pos");
  const auto offset = [&](int frame) { return std::stoul(std::string(words(places)[frame])); };
  std::string bytes = read("f.mp4");
  std::fill(&bytes[offset(45)], &bytes[offset(55)], '\xFF');
  write("f.mp4", bytes);
  const Outcome outcome = shell("sonoreel score f.mp4 -c ../follow.toml");
  EXPECT_THAT(outcome.err, ::testing::ContainsRegex("f.mp4: the picture is damaged from 0:01.[78].. to 0:02.[12]"));
  expect_in_sync("f.scored.mp4", {0.52, 1.52, 2.52, 3.52});
  EXPECT_EQ(shell("sonoreel score f.mp4 -c ../follow.toml --overwrite").err, outcome.err);
}

TEST_F(Files, AFileThatIsCutShortIsScoredAsFarAsItGoes) {
  for (const char* name : {"f.mp4", "f.mkv"}) {
    flashes(name, "-c:v libx264 -g 1 -movflags faststart", "25", 8);
    write(name, read(name).substr(0, std::stoul(std::string(words(probe(name, "packet=pos")).at(140)))));
    const Outcome outcome = shell(fmt::format("sonoreel score {}", name));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("cut short at 0:05")) << name;
  }
}

}  // namespace
}  // namespace sonoreel::test
