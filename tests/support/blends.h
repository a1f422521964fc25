#pragma once

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

// Films with sound of their own, and that sound as it is blended.
class Blends : public Workshop {
 protected:
  static std::string beeps(double seconds) {
    return fmt::format("-f lavfi -i \"aevalsrc='0.3*sin(2*PI*3000*t)*between(mod(t,1),0.52,0.6)':s=48000:d={}\" ",
                       seconds);
  }
  // One for each of the frequencies, where 0 is silence.
  static std::string tones(const std::vector<int>& channels, const std::string& layout = "") {
    std::vector<std::string> waves;
    waves.reserve(channels.size());
    for (const int hz : channels) waves.push_back(fmt::format("0.1*sin(2*PI*{}*t)", hz));
    return fmt::format("-f lavfi -i \"aevalsrc='{}':s=48000:d=3{}\" ", join(waves, "|"),
                       layout.empty() ? "" : ":c=" + layout);
  }

  Block blended(const std::string& film, const std::string& options = "") {
    write(
        "../mute.toml",
        "output = { loudness = 'off', bits = 'float' }\nlayer.a = { type = 'statson', absolute = true, gain = -200 }");
    const Outcome outcome =
        shell(fmt::format("sonoreel score {} -c ../mute.toml --original mix -o o.wav --overwrite {}", film, options));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    warnings = outcome.err;
    return sound_of("o.wav");
  }

  // A kept track, with the gaps that its timestamps leave.
  static Block kept(const std::string& film) {
    ffmpeg(fmt::format("-i {} -map 0:a:1 -af aresample=async=1:min_hard_comp=0.01:first_pts=0 ../kept.wav", film));
    return sound_of("../kept.wav");
  }

  static auto are_near(const std::vector<double>& times, double tolerance) {
    return ::testing::Pointwise(::testing::DoubleNear(tolerance), times);
  }

  std::string warnings;
};

}  // namespace sonoreel::test
