#pragma once

#include "stages/compose/writing.h"

namespace sonoreel {

// The notes of a chord as a part lays them out, from the bottom. A figure's digits count them, and its `c` plays the
// first `together`.
struct Shape {
  std::vector<int> notes;
  int together = 0;
};

Shape shape_of(const Chord& chord, const Writing& writing);

}  // namespace sonoreel
