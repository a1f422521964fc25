#pragma once

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Paths : public Workshop {
 protected:
  // The x of the path p over time, read back as a waveform.
  static std::function<double(double)> trace(const std::string& paths, double seconds = 2) {
    paint("any.ppm", 2, 2, [](int, double, double) { return grey(1); });
    return trace_on(paths, "any.ppm", seconds);
  }
  static std::function<double(double)> trace_on(const std::string& paths, const std::string& input, double seconds) {
    const Block sound = play(
        paths + "\nlayer.l = { type = 'trajectory', path = 'p', mode = 'waveform', read = 'x', remove_offset = false }",
        input, seconds);
    return [sound](double at) { return (sound.channels[0][nearest(at * kRate)] / kCentre + 1) / 2; };
  }
};

}  // namespace sonoreel::test
