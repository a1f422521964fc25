#pragma once

#include <vector>

#include "stages/dsp/oscillators.h"

namespace sonoreel {

// The largest index that add_sidebands takes.
constexpr double kMostSidebandIndex = 56;

// Adds a tone whose phase a cosine modulates, as those of its sidebands that lie below Nyquist. `index` is in radians.
void add_sidebands(const Tone& carrier, const Sweep& modulator, Slope index, std::vector<Tone>& tones);

}  // namespace sonoreel
