#include "stages/dsp/wavetable.h"

#include <bit>

#include "stages/dsp/fft.h"

namespace sonoreel {

Harmonics analyse_period(std::span<const float> period, int most) {
  Spectrum wave(period.begin(), period.end());
  Spectrum bins;
  forward_fft(wave, bins);
  Harmonics harmonics(bins.begin(), bins.begin() + std::min(most + 1, count(period) / 2));
  for (auto& harmonic : harmonics) harmonic *= 2.F / static_cast<float>(period.size());
  harmonics[0] /= 2;
  return harmonics;
}

void Wavetable::build(const Harmonics& harmonics, double speed) {
  constexpr unsigned kPointsPerCycle = 16;
  const auto kept = static_cast<unsigned>(std::min<double>(count(harmonics), 0.5 / std::max(speed, 1e-9) + 1));
  const unsigned size = std::bit_ceil(std::max(kept * kPointsPerCycle, 256U));
  Spectrum bins(size);
  Spectrum wave;
  for (unsigned h = 0; h < kept; ++h) bins[h] = harmonics[h] * nyquist_fade(h * speed);
  inverse_fft(bins, wave);
  shift_ = 64 - std::countr_zero(size);
  points_.resize(size + 3);
  for (unsigned i = 0; i < size + 3; ++i) points_[i] = wave[(i - 1) & (size - 1)].real();
}

}  // namespace sonoreel
