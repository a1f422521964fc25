#pragma once

#include <vector>

#include "stages/base/settings.h"
#include "stages/dsp/phase.h"

namespace sonoreel {

// One cosine of a waveform. Waveforms are played as their partials, which is why they never alias.
struct Partial {
  int rank = 1;
  float level = 1;
  Phase offset = 0;
};

using Waveform = std::vector<Partial>;

// The keys `waveform` and `partials`.
Keys waveform_keys();
Waveform read_waveform(const Settings& settings);

}  // namespace sonoreel
