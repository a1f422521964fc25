#pragma once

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
    // Each new state comes straight from the old ones, which keeps the loop from sample to sample short.
    const double push = 2 * scale * g;
    const double in_share = pass_ == Pass::kLow ? 0 : 1;
    const double low_share = pass_ == Pass::kLow ? 0.5 : -0.5;
    const double band_share = -in_share * std::numbers::sqrt2 / 2;
    Pair bands = bands_;
    Pair lows = lows_;
    float* left = block.left();
    float* right = block.right();
    for (int n = offset; n < offset + size; ++n) {
      const Pair in = {left[n], right[n]};
      const Pair band = push * in + (2 * scale - 1) * bands - push * lows;
      const Pair low = g * push * in + push * bands + (1 - g * push) * lows;
      const Pair out = in_share * in + band_share * (band + bands) + low_share * (low + lows);
      bands = band, lows = low;
      left[n] = static_cast<float>(out[0]), right[n] = static_cast<float>(out[1]);
    }
    // Left to decay, the state would turn denormal and slow.
    for (int c = 0; c < 2; ++c) {
      if (std::abs(bands[c]) + std::abs(lows[c]) < 1e-15) bands[c] = lows[c] = 0;
    }
    bands_ = bands, lows_ = lows;
  }

  bool at_rest() const { return bands_[0] == 0 && bands_[1] == 0 && lows_[0] == 0 && lows_[1] == 0; }

 private:
  // Left and right, in one register.
  using Pair [[gnu::vector_size(16)]] = double;

  Pass pass_;
  Pair bands_{};
  Pair lows_{};
};

}  // namespace sonoreel
