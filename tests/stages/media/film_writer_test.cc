#include "stages/base/text.h"
#include "tests/support/deliveries.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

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

TEST_F(Files, HdrTagsTimecodeChaptersSubtitlesAndCoverArtAreKept) {
  flashes("base.mp4",
          "-c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le -tag:v hvc1 -vf "
          "setparams=color_trc=smpte2084:color_primaries=bt2020 -color_trc smpte2084 "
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

TEST_F(Deliveries, KeepAddsEveryTrackUntouchedAfterTheScore) {
  film("f.mp4", "-f lavfi -i sine=d=6:r=44100 -f lavfi -i anoisesrc=d=6 -map 0 -map 1 -map 2 -c:a:1 ac3 -ac:a:1 6");
  ok("sonoreel score f.mp4 --original keep");
  EXPECT_EQ(probe("f.scored.mp4", "stream=channels:stream_disposition=default", "a"), "2 1 1 0 6 0");
  for (const int track : {0, 1})
    EXPECT_TRUE(sound_of("f.scored.mp4", track + 1).channels == sound_of("f.mp4", track).channels);
  film("pcm.mov", "-f lavfi -i sine=d=6 -c:a pcm_s16le");

  ffmpeg("-i pcm.mov -c:v mpeg2video -r 25 -ar 48000 camera.mxf");
  EXPECT_THAT(ok("sonoreel score camera.mxf --original keep"), HasSubstr("camera.scored.mov"));
}

}  // namespace
}  // namespace sonoreel::test
