#pragma once

#include <string_view>
#include <vector>

#include "stages/base/clock.h"
#include "stages/look/measure.h"

namespace sonoreel {

// Where one shot gives way to the next. Plain data, cached as it is.
struct Transition {
  enum class Kind { kCut, kDissolve, kFade };

  Kind kind = Kind::kCut;
  int frame = 0;  // the first of the new shot: for a dissolve its middle, for a fade the first after the blank
  int first = 0;  // the frames that it takes; both equal `frame` for a cut
  int last = 0;
  float contrast = 0;  // how unlike the two shots look, from 0 to 1

  std::string_view name() const { return std::array{"cut", "dissolve", "fade"}[static_cast<int>(kind)]; }
};

// In order. Flashes and fast pans are none.
std::vector<Transition> find_transitions(const FrameStore& store, const std::vector<FrameMeasure>& measures,
                                         const Clock& clock, const Watch& watch);

// Fills in the contrast of a transition that an editor listed.
float contrast_across(const Transition& transition, const FrameStore& store, int frames);

}  // namespace sonoreel
