#pragma once

#include <numeric>

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Deliveries : public Workshop {
 protected:
  // Three shots of the demo film, with whatever else the options add.
  static void film(const std::string& name, const std::string& options = "") {
    ffmpeg(fmt::format("-ss 9 -t 6 -i {} {} -s 96x54 {}", source("samples/demo.mp4"), options, name));
  }
  static void expect_stems_sum_to(const std::string& master, double tolerance) {
    Block rest = sound_of(master);
    for (const std::string& name : list("stems")) {
      const Block stem = sound_of("stems/" + name);
      ASSERT_EQ(stem.size(), rest.size());
      rest.add(stem, -1);
    }
    EXPECT_LT(rest.peak(), tolerance);
  }
};

}  // namespace sonoreel::test
