#pragma once

#include <csignal>

#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class Batch : public Workshop {
 protected:
  static void clips(const std::vector<std::string>& names) {
    flashes("../clip.mp4", "", "25", 1);
    for (const std::string& name : names) {
      write("in/" + name, "");
      name.ends_with(".mp4") ? write("in/" + name, read("../clip.mp4"))
                             : ffmpeg("-i ../clip.mp4 -c:v libx264 -bf 0 in/" + name);
    }
  }
  // The last line of the table.
  static std::string tally(const std::string& options = "") {
    const std::string table = shell("sonoreel batch in -o out -r " + options).out;
    return std::string(split(trim(table), "\n").back());
  }
  static std::string tree(const std::string& folder = "out") {
    return ok("cd " + folder + " && find . -type f -not -path '*/.*' | LC_ALL=C sort | tr '\\n' ' '");
  }
};

}  // namespace sonoreel::test
