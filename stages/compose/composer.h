#pragma once

#include "stages/base/random.h"
#include "stages/compose/composition.h"
#include "stages/compose/direction.h"
#include "stages/look/signals.h"

namespace sonoreel {

// Composes for a whole film at once, so it can prepare a cut before it comes. `reel` holds the measured frames.
Composition compose(const Reading& reading, const Reel& reel, const Direction& direction, Random random);

// The signals that come from the composition.
const std::vector<SignalKind>& composer_signals();

}  // namespace sonoreel
