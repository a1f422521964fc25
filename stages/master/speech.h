#pragma once

#include <vector>

#include "stages/base/sound.h"
#include "stages/base/watch.h"

namespace sonoreel {

// The stretches in which someone talks, in order. A pause for breath does not end one.
std::vector<Span> find_speech(const SoundSource& sound, const Clock& clock, const Watch& watch);

}  // namespace sonoreel
