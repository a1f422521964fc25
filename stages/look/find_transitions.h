#pragma once

#include <string_view>
#include <vector>

#include "stages/base/clock.h"
#include "stages/look/stir.h"
#include "stages/look/transition.h"

namespace sonoreel {

// In order. Flashes and steady pans are none.
std::vector<Transition> find_transitions(const FrameStore& store, const std::vector<FrameMeasure>& measures,
                                         const Stirs& stirs, const Clock& clock, const Watch& watch);

// Fills in the contrast of a transition that an editor listed.
float contrast_across(const Transition& transition, const FrameStore& store, int frames);

}  // namespace sonoreel
