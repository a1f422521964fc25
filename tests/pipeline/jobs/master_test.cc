#include <numeric>

#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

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

TEST_F(Deliveries, StemsSumToTheMasterThroughTheLimiter) {
  film("f.mp4");
  ok("sonoreel score f.mp4 -o o.wav --style classic --stems stems --loudness -9 --set 'layer.\"../up\".type=endless' "
     "--set "
     "'layer.\"../up\".gain=-40' --set layer.kick.mute=true");
  EXPECT_THAT(list("stems"), ElementsAre("_.._up.wav", "accent.wav", "arp.wav", "bass.wav", "impact.wav", "lead.wav",
                                         "pad.wav", "tick.wav"));
  expect_stems_sum_to("o.wav", 2e-6);
}

TEST_F(Deliveries, TheScoreDoesNotSinkToMeetFaintHiss) {
  film("f.mkv", "-f lavfi -i anoisesrc=a=0.0007:d=6:seed=1 -c:a flac");
  EXPECT_THAT(shell("sonoreel score f.mkv --original mix -o o.wav --stems stems").err, HasSubstr("raises its noise"));

  EXPECT_LT(levels_of("stems/original.wav").lufs, -26);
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

}  // namespace
}  // namespace sonoreel::test
