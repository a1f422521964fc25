#include "stages/dsp/decimator.h"

#include <array>
#include <numeric>
#include <vector>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// First to four times the rate, under a cubic B-spline, whose nulls lie on all that could fold into hearing.
constexpr int kOver = 4;

constexpr int kReach = 16 * kOver;

template <class Shape>
std::vector<float> kernel(int size, Shape shape) {
  std::vector<float> taps(size);
  for (int i = 0; i < size; ++i) taps[i] = static_cast<float>(shape(i - size / 2.0));
  const float sum = std::reduce(taps.begin(), taps.end());
  for (float& tap : taps) tap /= sum;
  return taps;
}

float dot(std::span<const float> taps, const float* values) {
  std::array<float, 8> sums{};
  for (size_t i = 0; i < taps.size(); i += sums.size()) {
    for (size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += taps[i + lane] * values[i + lane];
  }
  return std::reduce(sums.begin(), sums.end());
}

}  // namespace

Decimator::Decimator(int points) : cell_(points / kOver) {
  spline_ = kernel(4 * cell_, [&](double offset) {
    const double x = std::abs(offset) / cell_;
    return std::pow(2 - x, 3) - 4 * std::pow(std::max(1 - x, 0.0), 3);
  });
}

void Decimator::run(std::span<const float> in, std::span<float> out) const {
  // A sinc under Kaiser's window, half way down at 0.43 of the sample rate.
  static const auto lowpass = kernel(2 * kReach, [](double offset) {
    const double angle = kTurn * 0.43 * offset / kOver;
    return (angle == 0 ? 1 : std::sin(angle) / angle) *
           std::cyl_bessel_i(0.0, 7.5 * std::sqrt(1 - square(offset / kReach)));
  });
  std::vector<float> middle(kOver * out.size() + lowpass.size());
  const float* first = &in[(kMargin * kOver - kReach - 2) * cell_];
  for (size_t i = 0; i < middle.size(); ++i) middle[i] = dot(spline_, first + i * cell_);
  for (size_t n = 0; n < out.size(); ++n) out[n] = dot(lowpass, &middle[kOver * n]);
}

}  // namespace sonoreel
