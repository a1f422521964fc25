#pragma once

#include "stages/look/head_start.h"
#include "stages/look/reading.h"

namespace sonoreel {

// Fills in all that is found in a reading's shrunk frames, which it must have, with their timing.
void study(Reading& reading, HeadStart& early, const Watch& watch);

}  // namespace sonoreel
