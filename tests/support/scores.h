#pragma once

#include "pipeline/jobs/plan.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class Scores : public Workshop {
 protected:
  Scores() {
    paint("still.ppm", 8, 8, [](int, double x, double y) { return scenery(1, x, y); });
  }

  // What a rehearsal, which decodes nothing, says of the score.
  static std::string fault_in(const std::string& text) {
    write("s.toml", text);
    Watch watch;
    try {
      const Plan plan(Input("still.ppm", {10}), ScoreFile::from_file("s.toml"), {}, watch);
    } catch (const UsageError& error) {
      return error.what();
    }
    return "";
  }
  static std::string fault_in_default(const std::string& changes) {
    return fault_in("extends = 'default'\n" + changes);
  }
  static std::string repeated(int times, const std::string& pattern) {
    std::string text;
    for (int i = 0; i < times; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
    return text;
  }
};

}  // namespace sonoreel::test
