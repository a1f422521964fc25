#pragma once

#include <span>
#include <vector>

namespace sonoreel {

// Brings a signal that is known between its samples down to the sample rate, with nothing folding over.
class Decimator {
 public:
  static constexpr int kMargin = 17;  // samples that it needs on either side

  // `points` to a sample, a multiple of 8.
  explicit Decimator(int points);

  // `in` covers `out` and both margins.
  void run(std::span<const float> in, std::span<float> out) const;

 private:
  int cell_;  // points to each quarter of a sample
  std::vector<float> spline_;
};

}  // namespace sonoreel
