#pragma once

#include <vector>

#include "stages/base/sound.h"

namespace sonoreel {

// One gain, and a true-peak limiter after it. The limiter looks a bounded way ahead and behind and keeps no state,
// so it adds no delay, and any stretch can be made on its own, with the same result.
struct Limiter {
  int sample_rate = 48000;
  double gain = 1;
  double ceiling = INFINITY;

  // `signal` under the gains that `guide` needs. Stems share the master as their guide, and so still sum to it.
  SoundSource apply(SoundSource guide, SoundSource signal = nullptr) const;
};

}  // namespace sonoreel
