#include "stages/compose/geometric_rhythm.h"

#include "stages/base/error.h"
#include "stages/base/numbers.h"

namespace sonoreel {

GeometricRhythm::GeometricRhythm(int n, int k) {
  if (k < 1 || k >= n || n > kMostN)
    throw UsageError("a geometric rhythm needs 1 <= k < n <= {}, but n is {} and k is {}", kMostN, n, k);
  // q^(n-k) + ... + q^n rises with q, so halving the interval finds where it is 1.
  double high = 1;
  for (int i = 0; i < 60; ++i) {
    const double q = (ratio_ + high) / 2;
    (std::pow(q, n - k) * -std::expm1((k + 1) * std::log(q)) < 1 - q ? ratio_ : high) = q;
  }
  const double first = (1 - ratio_) / (1 - std::pow(ratio_, n + 1));
  knots_.push_back({0, 0, 0});
  double place = 0;
  for (int i = 0; i <= n; ++i) {
    cells_.push_back(first * std::pow(ratio_, i));
    place += cells_.back();
    // Cells too short for a double to tell their ends apart go into the last one.
    if (i < n && place < 1 - 1e-12) knots_.push_back({place, (i + 1.0) / (n + 1), 0});
  }
  knots_.push_back({1, 1, 0});

  // Harmonic means of the neighbouring secants, as in Fritsch and Butland's method, keep the spline monotone.
  const auto secant = [&](int i) {
    const int from = std::clamp(i, 0, count(knots_) - 2);
    return (knots_[from + 1].source - knots_[from].source) / (knots_[from + 1].place - knots_[from].place);
  };
  for (int i = 0; i < count(knots_); ++i) knots_[i].slope = 2 / (1 / secant(i - 1) + 1 / secant(i));
}

double GeometricRhythm::source_of(double place) const {
  const auto to = std::ranges::upper_bound(knots_.begin() + 1, knots_.end() - 1, place, {}, &Knot::place);
  const Knot& from = to[-1];
  const double width = to->place - from.place;
  const double u = unit((place - from.place) / width);
  return mix(from.source, to->source, u * u * (3 - 2 * u)) +
         width * u * (1 - u) * ((1 - u) * from.slope - u * to->slope);
}

}  // namespace sonoreel
