#pragma once

#include <vector>

#include "stages/base/settings.h"
#include "stages/look/reading.h"

namespace sonoreel {

// Puts an editor's transitions in place of those that were found.
void replace_transitions(std::vector<Transition> transitions, Reading& reading);
// Applies a score's `picture` table.
void correct(const Settings& picture, Reading& reading);

}  // namespace sonoreel
