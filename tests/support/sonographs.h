#pragma once

#include "tests/support/workshop.h"

namespace sonoreel::test {

class Sonograph : public Workshop {
 protected:
  // Lines that play a formula image, ten columns a second.
  static Block lines(const std::string& hz, const std::string& image, const std::string& keys = "", double seconds = 1,
                     const std::string& more = "") {
    return play(fmt::format("scale.s = {{ type = 'list', frequencies = [{}] }}\nimage.i = {{ source = 'formula', "
                            "formula = '{}', columns_per_second = 10 }}\n{}\n"
                            "[layer.l]\ntype = 'sonograph'\nimage = 'i'\nscale = 's'\n{}",
                            hz, image, more, keys),
                seconds);
  }
  // The level of a 6 kHz line about a moment.
  static double level(const Block& sound, double at, int channel = 0) {
    return rms(part(sound, at - 0.001, at + 0.001, channel)) * 2;
  }
};

}  // namespace sonoreel::test
