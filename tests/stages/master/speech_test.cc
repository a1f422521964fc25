#include "stages/master/speech.h"
#include "tests/support/sounds.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Hearing : public Workshop {
 protected:
  static std::vector<Span> speech_in(const std::string& file, int rate = kRate) {
    const Block sound = sound_of(file, 0, rate);
    return find_speech(source_of(sound), Clock(rate, {0}, sound.size()), Watch());
  }
};

TEST_F(Hearing, FindsAVoiceOverWindAtAnyRate) {
  ok("espeak-ng -w voice.wav 'The tide had turned by the time we reached the harbour, and nobody was waiting.'");
  const double seconds = 1.0 * sound_of("voice.wav").size() / kRate;
  ffmpeg(
      "-i voice.wav -f lavfi -i anoisesrc=c=pink:a=0.1:d=16:seed=1,tremolo=0.3:0.4 -filter_complex "
      "'[0]adelay=5000,apad[v];[1][v]amix=duration=first' mix.wav");
  for (const int rate : {44100, 48000, 96000}) {
    const std::vector<Span> speech = speech_in("mix.wav", rate);
    ASSERT_EQ(speech.size(), 1);
    EXPECT_NEAR(1.0 * speech[0].start / rate, 5, 0.3);
    EXPECT_NEAR(1.0 * speech[0].end / rate, 5 + seconds, 0.6);
  }
}

TEST_F(Hearing, WindTonesKnocksAndSilenceAreNone) {
  for (const char* sound : {"anoisesrc=c=brown:d=9:seed=1,tremolo=0.5:0.9",
                            "aevalsrc='0.3*sin(2*PI*220*t*(1+floor(mod(2*t,3))/4))*exp(-4*mod(t,0.5))':d=9",
                            "aevalsrc='random(0)*exp(-40*mod(t,0.27))':d=9", "anullsrc=d=0.01"}) {
    ffmpeg(fmt::format("-f lavfi -i \"{}\" s.wav", sound));
    EXPECT_THAT(speech_in("s.wav"), IsEmpty()) << sound;
  }
}

}  // namespace
}  // namespace sonoreel::test
