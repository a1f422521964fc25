#pragma once

#include <vector>

#include "pipeline/score/ensemble.h"
#include "stages/master/loudness.h"

namespace sonoreel {

// The layers played and summed, before mastering.
struct Mix {
  SoundSpool sum;
  Loudness loudness;
  std::vector<SoundSpool> stems;  // one for each layer, with its own share of the reverb, if asked for
};

// The sound graph. The result is the same to the bit whatever the number of threads, and with or without stems.
Mix render(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Watch& watch);

}  // namespace sonoreel
