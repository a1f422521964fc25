#include "stages/dsp/decimator.h"

#include <array>
#include <numeric>
#include <vector>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// First to four times the rate, under a cubic B-spline, whose nulls lie on all that could fold into hearing.
constexpr int kOver = 4;
constexpr int kCell = Decimator::kPoints / kOver;
constexpr int kReach = 16 * kOver;

template <size_t Size, class Shape>
std::array<float, Size> kernel(Shape shape) {
  std::array<float, Size> taps{};
  for (size_t i = 0; i < Size; ++i) taps[i] = static_cast<float>(shape(static_cast<double>(i) - Size / 2.0));
  const float sum = std::reduce(taps.begin(), taps.end());
  for (float& tap : taps) tap /= sum;
  return taps;
}

template <size_t Size>
float dot(const std::array<float, Size>& taps, const float* values) {
  std::array<float, 8> sums{};
  for (size_t i = 0; i < Size; i += sums.size()) {
    for (size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += taps[i + lane] * values[i + lane];
  }
  return std::reduce(sums.begin(), sums.end());
}

}  // namespace

void Decimator::run(std::span<const float> points, std::span<float> out) {
  static const auto spline = kernel<size_t{4} * kCell>([](double offset) {
    const double x = std::abs(offset) / kCell;
    return std::pow(2 - x, 3) - 4 * std::pow(std::max(1 - x, 0.0), 3);
  });
  // A sinc under Kaiser's window, half way down at 0.43 of the sample rate.
  static const auto lowpass = kernel<size_t{2} * kReach>([](double offset) {
    const double angle = kTurn * 0.43 * offset / kOver;
    return (angle == 0 ? 1 : std::sin(angle) / angle) *
           std::cyl_bessel_i(0.0, 7.5 * std::sqrt(1 - square(offset / kReach)));
  });
  std::vector<float> middle(kOver * out.size() + lowpass.size());
  const float* first = &points[kMargin * kPoints - kReach * kCell - 2 * kCell];
  for (size_t i = 0; i < middle.size(); ++i) middle[i] = dot(spline, first + i * kCell);
  for (size_t n = 0; n < out.size(); ++n) out[n] = dot(lowpass, &middle[kOver * n]);
}

}  // namespace sonoreel
