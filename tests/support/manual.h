#pragma once

#include <filesystem>

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Manual : public Workshop {
 protected:
  Manual() { ffmpeg(fmt::format("-ss 9 -t 3 -i {} -s 160x90 film.mp4", source("samples/demo.mp4"))); }

  // A page's fenced blocks in one language.
  static std::vector<std::string> blocks_of(const std::string& page, const std::string& language) {
    const std::string text = read(source("docs/" + page));
    const std::string fence = fmt::format("```{}\n", language);
    std::vector<std::string> blocks;
    for (size_t at = 0; (at = text.find(fence, at)) != std::string::npos;) {
      at += fence.size();
      blocks.push_back(text.substr(at, text.find("```", at) - at));
    }
    return blocks;
  }
  static std::string run_as_printed(const std::string& commands) {
    write("step.sh", commands);
    return ok("sh -e step.sh");
  }

  static void expect_plays(const std::string& options, const std::string& what) {
    const Outcome outcome = shell("sonoreel score film.mp4 -o o.wav --overwrite " + options);
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("-1[56].. LUFS")) << what << outcome.err;
  }
};

}  // namespace sonoreel::test
