#pragma once

#include <vector>

namespace sonoreel {

// A moment at which something that moves stops, rebounds or appears abruptly. Plain data, cached as it is.
struct Impact {
  int frame = 0;
  float strength = 0;  // from 0 to 1
  float x = 0.5F;      // in the whole frame, from the left
  float y = 0.5F;      // from the bottom
};

// A stretch of periodic movement.
struct Pulse {
  std::vector<double> landings;  // one for each cycle, in seconds
  float confidence = 0;          // from 0 to 1

  double period() const { return (landings.back() - landings.front()) / static_cast<double>(landings.size() - 1); }
};

}  // namespace sonoreel
