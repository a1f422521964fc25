#pragma once

#include <numeric>

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Filters : public Workshop {
 protected:
  static Block filtered(const std::string& scale, const std::string& filters, double seconds = 1,
                        const std::string& more = "", const std::string& image = "1") {
    return play(
        fmt::format("scale.s = {{ type = 'chromatic-harmonic', {} }}\nimage.i = {{ source = 'formula', formula = '{}', "
                    "columns_per_second = 1000 }}\n{}\n"
                    "layer.l = {{ type = 'sonograph', image = 'i', scale = 's', gain = 3.0103, filters = [{}] }}",
                    scale, image, more, filters),
        seconds);
  }
  static constexpr const char* kTwoOctaves = "base = 880, semitones = 24, harmonics = 1";
  static constexpr const char* kOneLine = "base = 6000, semitones = 1, harmonics = 1";

  static double semitone(Samples samples, int step) { return amplitude_at(samples, 880 * std::exp2(step / 12.0)); }
  static std::vector<int> sounding(Samples samples) {
    std::vector<int> steps;
    for (int step = 0; step < 24; ++step) {
      if (semitone(samples, step) > 0.01) steps.push_back(step);
    }
    return steps;
  }
};

}  // namespace sonoreel::test
