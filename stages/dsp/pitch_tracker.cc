#include "stages/dsp/pitch_tracker.h"

#include <bit>

#include "stages/base/numbers.h"

namespace sonoreel {

PitchTracker::PitchTracker(int sample_rate)
    : rate_(sample_rate), size_(static_cast<int>(std::bit_ceil(static_cast<unsigned>(sample_rate) / 25))) {
  for (int n = 0; n < size_; ++n) window_.push_back(static_cast<float>(square(std::sin(kPi * n / size_))));
}

PitchTracker::Reading PitchTracker::read(std::span<const float> samples) {
  // Both windows go through one transform, as its real and imaginary parts.

  for (int n = 0; n < size_; ++n) wave_[n] = {window_[n] * samples[n], window_[n] * samples[n + hop()]};
  fft_.run(wave_, bins_);
  const auto earlier = [&](int k) { return std::complex<double>(bins_[k] + std::conj(bins_[size_ - k])) * 0.5; };
  const auto later = [&](int k) {
    return std::complex<double>(bins_[k] - std::conj(bins_[size_ - k])) * std::complex<double>(0, -0.5);
  };
  const auto power = [&](int k) { return std::norm(bins_[k]) + std::norm(bins_[size_ - k]); };

  // Bin 1 holds leakage from any offset, and little that is pitch.
  int loudest = 2;
  for (int k = 3; k < size_ / 2; ++k) loudest = power(k) > power(loudest) ? k : loudest;
  const double expected = 1.0 * loudest * hop() / size_;
  const double moved = std::arg(later(loudest) * std::conj(earlier(loudest))) / kTurn;
  const double off = std::clamp((fraction(moved - expected + 0.5) - 0.5) * size_ / hop(), -0.99, 0.99);
  const double window_gain = std::abs(off) < 1e-6 ? 1 : std::sin(kPi * off) / (kPi * off * (1 - off * off));
  return {(loudest + off) * rate_ / size_, 2 * std::sqrt(power(loudest)) / size_ / window_gain};
}

}  // namespace sonoreel
