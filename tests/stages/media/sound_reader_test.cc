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

}  // namespace
}  // namespace sonoreel::test
