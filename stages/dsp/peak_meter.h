#pragma once

#include <array>
#include <vector>

#include "stages/dsp/kernels.h"

namespace sonoreel {

// The true peak of a stereo sound that arrives in pieces of any size.
class PeakMeter {
 public:
  void add(int channel, const float* samples, int size, int step = 1) {
    std::vector<float>& held = held_[channel];
    const size_t before = held.size();
    held.resize(before + size);
    for (ptrdiff_t n = 0; n < size; ++n) held[before + n] = samples[n * step];
    const int cells = (static_cast<int>(held.size()) - 2 * kPeakMargin) / kPeakCell;
    if (cells <= 0) return;
    // Cells that cannot reach the peak so far are passed over, and those are nearly all.
    std::vector<float> peaks(cells);
    raise_to_true_peaks(&held[kPeakMargin], peak_, peaks);
    for (const float peak : peaks) peak_ = std::max(peak_, peak);
    held.erase(held.begin(), held.begin() + ptrdiff_t{cells} * kPeakCell);
  }

  float finish() {
    const std::array<float, kPeakMargin + kPeakCell> silence{};
    for (int c = 0; c < 2; ++c) add(c, silence.data(), silence.size());
    return peak_;
  }

 private:
  std::array<std::vector<float>, 2> held_{std::vector<float>(kPeakMargin), std::vector<float>(kPeakMargin)};
  float peak_ = 0;
};

}  // namespace sonoreel
