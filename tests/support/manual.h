#pragma once

#include <filesystem>

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Manual : public Workshop {
 protected:
  Manual() { ffmpeg(fmt::format("-ss 9 -t 3 -i {} -s 160x90 film.mp4", source("samples/demo.mp4"))); }

  static void expect_plays(const std::string& options, const std::string& what) {
    const Outcome outcome = shell("sonoreel score film.mp4 -o o.wav --overwrite " + options);
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("-1[56].. LUFS")) << what << outcome.err;
  }
};

}  // namespace sonoreel::test
