#pragma once

#include "stages/base/random.h"
#include "stages/compose/direction.h"
#include "stages/compose/take.h"
#include "stages/look/reading.h"

namespace sonoreel {

// Composes one piece, for a whole film at once, so it can prepare a cut before it comes. `frames` holds the measured
// frames.
Take compose(const Reading& reading, const FrameStore& frames, const Direction& direction, Random random);

}  // namespace sonoreel
