#pragma once

#include <vector>

#include "stages/base/clock.h"

namespace sonoreel {

// A moment that should fall on a beat, and how much that matters.
struct Anchor {
  Sample at;
  double weight;
  double period = 0;  // of the beats that lead up to it, if the picture sets them
};

// The length of a beat, in samples: what is wanted, and the range that it should seldom leave.
struct Period {
  double wanted;
  double shortest;
  double longest;
};

// Beats from 0 until `length` or just past it. Between two anchors there is a whole number of them; an anchor that
// could only be met by a lurch in tempo is passed over. Anchors are in order.
std::vector<Sample> fit_beats(const std::vector<Anchor>& inner, Sample length, const Period& period);

}  // namespace sonoreel
