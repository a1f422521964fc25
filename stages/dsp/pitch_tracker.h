#pragma once

#include <span>
#include <vector>

#include "stages/dsp/fft.h"

namespace sonoreel {

// A phase vocoder that follows the loudest frequency of a sound: the strongest bin under a Hann window, refined
// by how far its phase moves over a hop of a quarter window.
class PitchTracker {
 public:
  struct Reading {
    double hz = 0;
    double amplitude = 0;
  };

  // The window is the power of two that makes a hop about 10 ms.
  explicit PitchTracker(int sample_rate);

  int hop() const { return size_ / 4; }
  // How many samples a reading takes. It describes their middle.
  int span() const { return size_ + hop(); }
  // Allocates nothing.
  Reading read(std::span<const float> samples);

 private:
  int rate_;
  int size_;
  std::vector<float> window_;
  Fft fft_{size_, false};
  Spectrum wave_ = Spectrum(size_);
  Spectrum bins_ = Spectrum(size_);
};

}  // namespace sonoreel
