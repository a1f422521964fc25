#pragma once

#include "stages/look/action.h"
#include "stages/look/stir.h"
#include "stages/look/transition.h"

namespace sonoreel {

// How abruptly movement ends or begins at one step of a film's Stirs. From 1 up it can be an impact.
struct Jolt {
  float size = 0;
  Impact impact;
};

// One for each step. There is none at a transition or a flash.
std::vector<Jolt> find_jolts(const Stirs& stirs, const std::vector<FrameMeasure>& measures,
                             const std::vector<Transition>& transitions, const Clock& clock, const Watch& watch);

// The jolts that stand out. Where a pulse's landings are blows, less is asked of a jolt on one, and more between them.
std::vector<Impact> find_impacts(const std::vector<Jolt>& jolts, const std::vector<Pulse>& pulses, const Bars& bars,
                                 const Clock& clock);

}  // namespace sonoreel
