#include "stages/media/sound_file.h"

#include "tests/support/deliveries.h"
#include "tests/support/faults.h"

namespace sonoreel::test {
namespace {

TEST_F(Faults, AFullDiskIsAnErrorInEverySoundFormat) {
  const FinishedSound sound{[](Block& block) { std::ranges::fill(block.channels[0], 0.5F); }, kRate};
  Watch watch;
  for (const SoundFormat format : {SoundFormat::kWav, SoundFormat::kFlac, SoundFormat::kAiff, SoundFormat::kOgg}) {
    EXPECT_THAT(error_of([&] {
                  write_sound_file({"/dev/full", "o"}, format, sound, watch);
                }),
                HasSubstr("No space left"));
  }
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

}  // namespace
}  // namespace sonoreel::test
