#pragma once

#include "stages/look/still.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class Draw : public Workshop {
 protected:
  static Rgb pixel(const std::string& file, int x, int row) {
    const Still still = Still::load(file);
    std::vector<Rgb> column(still.height());
    still.read(x, column);
    return column[row];
  }
  // The first pixel of the image i.
  static Rgb drawn(const std::string& images) {
    write("s.toml", images);
    ok("sonoreel draw -c s.toml --image i -o i.png --overwrite --depth 16 --width 1 --height 1");
    return pixel("i.png", 0, 0);
  }
};

}  // namespace sonoreel::test
