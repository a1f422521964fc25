#pragma once

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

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

}  // namespace sonoreel::test
