#pragma once

#include <cstdint>

#include "stages/base/numbers.h"

namespace sonoreel {

// An angle in 2^-64 of a turn. It wraps by itself, and a step times a sample index is exact however long the film.
using Phase = uint64_t;

inline Phase to_phase(double turns) {
  // Through a signed value, which keeps the precision of small negative angles.
  const double centred = turns - std::floor(turns + 0.5);
  return static_cast<Phase>(static_cast<int64_t>(centred * 0x1p63)) << 1;
}

inline double to_turns(Phase phase) { return static_cast<double>(phase >> 11) * 0x1p-53; }

// The gain of a line at `speed` turns a sample: silent from Nyquist up, and fading over the tenth below it.
inline float nyquist_fade(double speed) { return static_cast<float>(ramp(std::abs(speed), 0.5, 0.45)); }

}  // namespace sonoreel
