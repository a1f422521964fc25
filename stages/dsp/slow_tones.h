#pragma once

#include <vector>

#include "stages/dsp/oscillators.h"

namespace sonoreel {

// Most of a bank's lines are low. Those are made at a quarter of the rate, and their sum is interpolated. They
// are carried on past both ends of the call, so the corners of their ramps stay exact.
class SlowTones {
 public:
  // Whether that pays, for so many tones over so many samples. Interpolating costs as much as about ten tones.
  static bool pays(size_t tones, int size) { return tones >= 20 && size >= 256; }

  // For one call of `size` samples.
  void start(int size);
  // Takes a voice if all of it is low enough.
  bool take(std::span<const Tone> voice, std::span<const Modulator> wave);

  // Render these into sum() as a whole, and then call finish().
  std::vector<Tone> tones;
  std::vector<Modulator> modulators;
  Block& sum() { return sum_; }
  void finish(Block& out, int offset) const;

 private:
  Slope slowed(Slope slope) const;
  Sweep slowed(const Sweep& sweep) const;

  int size_ = 0;
  double first_ = 0;  // where the sum starts and ends, as shares of the call
  double last_ = 0;
  Block sum_;
};

}  // namespace sonoreel
