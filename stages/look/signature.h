#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/look/reading.h"

namespace sonoreel {

// Enough of a film to know its stretches again in another edit, and too little to see it by.
struct Signature {
  // Of the frames inside their bars.
  static Signature of(const Reading& reading);
  // The same inside other bars, for a film whose own may have been found otherwise than an earlier edit's.
  static Signature of(const Reading& reading, const Bars& bars);

  Clock clock;
  double frame_rate = 0;
  Bars bars;
  std::vector<Tiles> frames;

  // As a take keeps it: no more than about 30 frames a second, a little rounded.
  Signature compact() const;
  // A byte for each tile of each frame: its change from the frame before, in steps that grow with it.
  std::string bytes() const;
  static std::vector<Tiles> frames_from(std::string_view bytes);
};

}  // namespace sonoreel
