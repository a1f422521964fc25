#pragma once

#include <complex>
#include <span>
#include <vector>

#include "stages/dsp/phase.h"

namespace sonoreel {

// One period of a wave as its harmonics: entry h is the complex amplitude of the cosine at h times the
// fundamental. Entry 0 is the offset.
using Harmonics = std::vector<std::complex<float>>;

// The first `most` harmonics of a period whose length is a power of two.
Harmonics analyse_period(std::span<const float> period, int most);

// A period that holds nothing at or above Nyquist, oversampled enough to be read by cubic interpolation.
class Wavetable {
 public:
  // Rebuilds the table for reading at up to `speed` turns a sample.
  void build(const Harmonics& harmonics, double speed);

  float at(Phase phase) const {
    const float* p = &points_[phase >> shift_];
    const float x = static_cast<float>((phase << (64 - shift_)) >> 40) * 0x1p-24F;
    return p[1] +
           0.5F * x *
               (p[2] - p[0] + x * (2 * p[0] - 5 * p[1] + 4 * p[2] - p[3] + x * (3 * (p[1] - p[2]) + p[3] - p[0])));
  }

 private:
  int shift_ = 63;
  std::vector<float> points_ = std::vector<float>(5);  // one before the period and two after
};

}  // namespace sonoreel
