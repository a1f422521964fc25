#pragma once

#include "stages/look/impacts.h"

namespace sonoreel {

// In order. Each lies within one shot, and repeats from about four times a second to once in two seconds.
std::vector<Pulse> find_pulses(const Stirs& stirs, const std::vector<Jolt>& jolts,
                               const std::vector<Transition>& transitions, const Clock& clock, const Watch& watch);

}  // namespace sonoreel
