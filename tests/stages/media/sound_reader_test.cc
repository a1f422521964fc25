#include "tests/support/blends.h"
#include "tests/support/deliveries.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Files, SoundThatCannotBeDecodedOnlyMattersWhenItIsWanted) {
  flashes("base.mov", "-f lavfi -i sine=d=3 -c:a pcm_s16le");
  std::string bytes = read("base.mov");
  write("f.mov", bytes.replace(bytes.rfind("sowt"), 4, "zzzz"));
  EXPECT_EQ(expect_whole("f.mov", "f.scored.mov"), "");
  EXPECT_THAT(shell("sonoreel score f.mov --original mix -o o.mov").err, HasSubstr("cannot decode its sound"));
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

TEST_F(Deliveries, AnyTrackIsMixedInSyncThroughLateStartsAndGaps) {
  // Beeps at 1, 2.5 and 4 s of the picture, in a track that starts at 0.5 s and has no packets from 3 to 3.5 s.
  const std::string beeps =
      "-itsoffset 0.5 -f lavfi -i \"aevalsrc='0.3*sin(2*PI*3000*t)*lt(mod(t+1,1.5),0.1)':d=4.5:s={}\" -af "
      "\"aselect='not(between(t,3,3.5))'\" {}";
  // FFmpeg 5.1 itself writes Opus into Matroska 6.5 ms early, so that is where its beeps are.
  const std::tuple<const char*, int, const char*, double> cases[] = {
      {"mono.mkv", 22050, "-c:a flac", 0},
      {"surround.ts", 48000, "-ac 6 -c:a pcm_bluray -mpegts_m2ts_mode 1", 0},
      {"opus.mkv", 48000, "-c:a libopus", has_old_ffmpeg() ? 0.0065 : 0}};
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

// The least level of any 3 ms of a tone, beside its usual one.
double deepest_hole(const Block& sound, double from, double to) {
  double least = INFINITY;
  for (int ms = nearest(1000 * from); ms < nearest(1000 * to); ++ms)
    least = std::min(least, rms(part(sound, ms / 1000.0, (ms + 3) / 1000.0)));
  return least / rms(part(sound, from, to));
}

TEST_F(Blends, AToneIsUnbrokenByVorbisBlocksJitterAndDrift) {
  flashes("clicks.ogv",
          "-f lavfi -i \"aevalsrc='0.2*sin(2*PI*1000*t)+0.3*(random(0)-0.5)*lt(mod(t,0.25),0.01)':s=44100:d=3\" -c:v "
          "libtheora -c:a libvorbis");
  flashes("jitter.mkv", tones({1000}) + "-af \"asetpts='PTS+gt(N,0)*0.018*random(0)/TB'\" -c:a pcm_s16le");
  flashes("drift.mkv", tones({1000}) + "-af asetpts=PTS*1.003 -c:a pcm_s16le");
  for (const char* name : {"clicks.ogv", "jitter.mkv", "drift.mkv"})
    EXPECT_GT(deepest_hole(blended(name), 0.1, 2.5), 0.8) << name;
  EXPECT_LT(largest_step(part(blended("drift.mkv"), 0.1, 2.9)), 1.05 * 0.1 * kCentre * kTurn * 1000 / kRate);
}

TEST_F(Blends, SlowDriftIsFollowed) {
  flashes("f.mkv", beeps(60) + "-af asetpts=PTS*1.001 -c:a pcm_s16le", "5", 60);
  EXPECT_NEAR(rises(blended("f.mkv").channels[0]).at(59), 59.52 * 1.001, 0.005);
}

TEST_F(Blends, SoundRunsOnThroughAChangeOfRateAndLayout) {
  ffmpeg(
      "-f lavfi -i sine=1000:d=1.44:r=48000 -c:a ac3 -ac 6 a.ac3 && ffmpeg -v error -f lavfi -i "
      "sine=1000:d=1.5:r=32000 -c:a ac3 -ac 2 b.ac3 && cat a.ac3 b.ac3 >both.ac3");
  flashes("f.mkv", "-i both.ac3 -c:a copy");
  const Block sound = blended("f.mkv");
  for (const double at : {0.2, 1.6}) EXPECT_NEAR(strongest_hz(part(sound, at, at + 1), 500, 2000), 1000, 6);
  EXPECT_GT(std::min(deepest_hole(sound, 0.1, 1.42), deepest_hole(sound, 1.47, 2.4)), 0.8);
}

TEST_F(Blends, SoundOutsideThePictureIsNamedOrKept) {
  flashes("f.mkv", beeps(5) + "-c:a flac");
  blended("f.mkv");
  EXPECT_THAT(warnings, HasSubstr("its sound goes on for 1.6 s after its picture"));
  ok("sonoreel score f.mkv --original keep -o o.mov");
  EXPECT_EQ(rises(kept("o.mov").channels[0]).size(), 5);
  ffmpeg("-itsoffset 1 -i f.mkv -i f.mkv -map 0:v -map 1:a -t 4 -c copy late.mkv");
  blended("late.mkv");
  EXPECT_THAT(warnings, HasSubstr("its sound starts 0.5 s before its picture"));
  EXPECT_THAT(shell("sonoreel score late.mkv --original keep -o late.mov").err, HasSubstr("an .mkv plays all of it"));
}

}  // namespace
}  // namespace sonoreel::test
