#pragma once

#include <array>
#include <cmath>

#include "stages/base/numbers.h"
#include "stages/base/sound.h"

namespace sonoreel {

// A stereo two-pole Butterworth filter, in the state-variable form that stays stable while its corner moves.
class ToneFilter {
 public:
  enum class Pass { kLow, kHigh };

  explicit ToneFilter(Pass pass) : pass_(pass) {}

  // Filters `size` samples from `offset`, with the corner in turns a sample.
  void process(Block& block, int offset, int size, double corner) {
    const double g = std::tan(kPi * std::min(corner, 0.49));
    const double scale = 1 / (1 + g * (g + std::numbers::sqrt2));
    auto states = states_;
    for (int n = offset; n < offset + size; ++n) {
      for (int c = 0; c < 2; ++c) {
        auto& [band_state, low_state] = states[c];
        const double in = block.channels[c][n];
        const double band = scale * band_state + scale * g * (in - low_state);
        const double low = low_state + g * band;
        band_state = 2 * band - band_state;
        low_state = 2 * low - low_state;
        block.channels[c][n] = static_cast<float>(pass_ == Pass::kLow ? low : in - std::numbers::sqrt2 * band - low);
      }
    }
    // Left to decay, the state would turn denormal and slow.
    for (auto& state : states) {
      if (std::abs(state[0]) + std::abs(state[1]) < 1e-15) state = {};
    }
    states_ = states;
  }

  bool at_rest() const { return states_ == decltype(states_){}; }

 private:
  Pass pass_;
  std::array<std::array<double, 2>, 2> states_{};
};

}  // namespace sonoreel
