#include "tests/support/blends.h"

namespace sonoreel::test {
namespace {

std::array<double, 2> sides(const Block& sound, double hz) {
  return {amplitude_at(part(sound, 0.5, 2.5, 0), hz) / 0.1, amplitude_at(part(sound, 0.5, 2.5, 1), hz) / 0.1};
}

auto lies(double left, double right) {
  return ::testing::Pointwise(::testing::DoubleNear(0.002), std::array{left, right});
}

TEST_F(Blends, AnyNumberOfUnlabelledChannelsIsHeard) {
  for (const int channels : {6, 8, 12}) {
    std::vector<int> hz = {400, 500, 0, 1500};
    hz.resize(channels);
    hz.back() = 2000;
    ffmpeg(tones(hz) + "-f s16le sound.raw");
    flashes("f.mxf",
            fmt::format("-guess_layout_max 0 -f s16le -ar 48000 -ac {} -i sound.raw -c:v mpeg2video -c:a pcm_s16le",
                        channels));
    const Block sound = blended("f.mxf");
    EXPECT_THAT(sides(sound, 400), lies(1, 0));
    EXPECT_THAT(sides(sound, 500), lies(0, 1));
    for (const int other : {1500, 2000}) EXPECT_THAT(sides(sound, other), lies(kCentre, kCentre)) << channels;
  }
}

TEST_F(Blends, LabelledChannelsAndMonoTracksKeepTheirPlaces) {
  const std::string surround = tones({400, 500, 600, 100, 800, 900}, "5.1");
  flashes("one.mov", surround + "-c:a pcm_s24le");
  flashes("six.mov", surround + "-filter_complex '[1]channelsplit=channel_layout=5.1' -map 0 -c:a pcm_s24le");
  for (const char* name : {"one.mov", "six.mov"}) {
    const Block sound = blended(name);
    EXPECT_EQ(warnings, "");
    EXPECT_THAT(sides(sound, 400), lies(1, 0)) << name;
    EXPECT_THAT(sides(sound, 600), lies(kCentre, kCentre)) << name;
    EXPECT_THAT(sides(sound, 100), lies(0, 0)) << name;
    EXPECT_THAT(sides(sound, 900), lies(0, kCentre)) << name;
  }
  EXPECT_THAT(sides(blended("six.mov", "--set 'output.tracks=[1,2]'"), 500), lies(0, 1));
  EXPECT_THAT(sides(blended("six.mov", "--set 'output.tracks=[2]'"), 500), lies(kCentre, kCentre));
}

}  // namespace
}  // namespace sonoreel::test
