#include "tests/support/blends.h"

namespace sonoreel::test {
namespace {

TEST_F(Blends, KeepConvertsWhatTheContainerCannotHoldAndChangesNoSample) {
  const std::string noise =
      "-f lavfi -i anoisesrc=d=3:seed=1 -f lavfi -i anoisesrc=d=3:seed=2 -filter_complex "
      "'[1][2]amerge,aformat=s32:48000:stereo' -map 0 ";
  flashes("camcorder.m2ts", noise + "-c:a pcm_bluray -mpegts_m2ts_mode 1");
  flashes("flac.mkv", noise + "-c:a flac -metadata:s:a language=deu");
  flashes("float.mkv", noise + "-c:a wavpack -sample_fmt fltp");
  const auto samples = [](const std::string& file, int track) {
    return ok(fmt::format("ffmpeg -v error -i {} -map 0:a:{} -c:a pcm_f64le -f md5 -", file, track));
  };
  const std::tuple<const char*, const char*, const char*> cases[] = {{"camcorder.m2ts", "a.mov", "pcm_s24le"},
                                                                     {"camcorder.m2ts", "a.mp4", "alac"},
                                                                     {"camcorder.m2ts", "a.mkv", "flac"},
                                                                     {"flac.mkv", "b.mov", "pcm_s24le"},
                                                                     {"float.mkv", "c.mov", "pcm_f32le"}};
  for (const auto& [input, output, codec] : cases) {
    EXPECT_EQ(shell(fmt::format("sonoreel score {} --original keep -o {}", input, output)).err, "");
    EXPECT_EQ(probe(output, "stream=codec_name", "a:1"), codec);
    EXPECT_EQ(samples(output, 1), samples(input, 0)) << output;
  }
  EXPECT_EQ(probe("b.mov", "stream_tags=language", "a:1"), "deu");
  EXPECT_THAT(shell("sonoreel score flac.mkv --original keep --reencode -o o.webm").err,
              HasSubstr("to keep it, or use --original mix"));
}

TEST_F(Blends, AGapInKeptPcmStaysAGap) {
  flashes("f.mkv", beeps(3) + "-af \"aselect='not(between(t,1,2))'\" -c:a pcm_s16le");
  ok("sonoreel score f.mkv --original keep -o o.mov");
  EXPECT_THAT(rises(sound_of("o.mov", 1).channels[0]), are_near({0.52, 2.52}, 0.002));
}

}  // namespace
}  // namespace sonoreel::test
