#pragma once

#include <span>

namespace sonoreel {

// Brings a signal that is known between its samples down to the sample rate, with nothing folding over.
struct Decimator {
  static constexpr int kPoints = 32;  // to a sample
  static constexpr int kMargin = 17;  // samples that it needs on either side

  // `points` covers `out` and both margins.
  static void run(std::span<const float> points, std::span<float> out);
};

}  // namespace sonoreel
