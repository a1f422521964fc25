#pragma once

#include <array>
#include <vector>

#include "stages/base/watch.h"
#include "stages/look/comparison.h"
#include "stages/look/match.h"

namespace sonoreel {

// For each second of the film, a shift against the earlier edit found going forwards, and one going backwards.
using Proposals = std::vector<std::array<Sample, 2>>;
Proposals propose_shifts(const Comparison& comparison, const Watch& watch);

struct ChosenShifts {
  std::vector<Match> matches;
  double cost = 0;  // by which other readings of the same two films can be compared
};
// The cheapest way through the frames, each of which takes one of the shifts proposed near it, or is new.
ChosenShifts choose_shifts(const Comparison& comparison, const Proposals& proposals);

}  // namespace sonoreel
