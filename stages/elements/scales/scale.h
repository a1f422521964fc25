#pragma once

#include <vector>

namespace sonoreel {

// A scale is its lines' frequencies in Hz, from the bottom row up.
struct Scale {
  std::vector<double> hz;
  int harmonics = 1;  // consecutive lines that share a fundamental

  int lines() const { return static_cast<int>(hz.size()); }
  int rank(int line) const { return line % harmonics; }
  double fundamental(int line) const { return hz[line - rank(line)]; }
};

}  // namespace sonoreel
