#pragma once

#include <array>
#include <span>
#include <vector>

#include "stages/base/sound.h"
#include "stages/dsp/fft.h"
#include "stages/dsp/phase.h"

namespace sonoreel {

// Many lines of fixed frequency, by one inverse FFT for each moment at which their amplitudes are given.
//
// It is a type-1 non-uniform FFT: each line is spread onto 8 bins with a Kaiser-Bessel kernel, and the result is
// divided by that kernel's transform. Under a triangle that reaches to the neighbouring moments, overlapping grains
// add up to exactly linear amplitude ramps. Phase comes from the sample index, so grains are independent.
class SteadyBank {
 public:
  struct Line {
    double speed;  // turns a sample, below 0.5
    Phase phase;   // of the cosine at sample 0
    int source;    // which of the given amplitudes it follows
    float weight;
  };

  // `reach` is the most samples between two moments.
  SteadyBank(std::vector<Line> lines, int reach);

  // Sets `grain` to the sound of these amplitudes, rising from silence at `from` to full at `at` and gone at `to`.
  // Threads may call this at once.
  void render(std::span<const float> left, std::span<const float> right, Sample from, Sample at, Sample to,
              Block& grain) const;

  // What the vector code reads. Lines of equal frequency and phase are one partial. Partials lie in rising order,
  // in groups whose kernels fit the same 16 bins.
  struct Layout {
    std::vector<Phase> steps;
    std::vector<Phase> phases;
    Floats kernels;               // 16 a partial
    std::vector<int> group_ends;  // group g covers bins 8g - 8 to 8g + 7
  };

 private:
  struct Feed {
    int source;
    int partial;
    float weight;
  };

  int size_;
  int reach_;
  Layout layout_;
  std::vector<Feed> feeds_;
  std::vector<float> correction_;  // by offset from the centre, from -reach
};

}  // namespace sonoreel
