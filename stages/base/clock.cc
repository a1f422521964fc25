#include "stages/base/clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sonoreel {

Ratio Ratio::near(double value) {
  constexpr double kLargestDenominator = 1e9;
  Ratio before{1, 0};
  Ratio best{static_cast<int64_t>(std::floor(value)), 1};
  double rest = value - std::floor(value);
  while (rest > 0 && std::abs(best.value() - value) > 1e-13 * std::abs(value)) {
    const double whole = std::floor(1 / rest);
    if (whole * static_cast<double>(best.den) > kLargestDenominator) break;
    rest = 1 / rest - whole;
    const auto term = static_cast<int64_t>(whole);
    before = std::exchange(best, {term * best.num + before.num, term * best.den + before.den});
  }
  return best;
}

int64_t scale_down(int64_t a, int64_t b, int64_t c) {
  __extension__ using Wide = __int128;
  const Wide product = Wide{a} * b;
  const Wide quotient = product / c - (product % c < 0 ? 1 : 0);
  return static_cast<int64_t>(std::clamp<Wide>(quotient, -INT64_MAX, INT64_MAX));
}

int64_t scale_up(int64_t a, int64_t b, int64_t c) { return -scale_down(-a, b, c); }

ColumnGrid ColumnGrid::per_second(double columns, int sample_rate) {
  const Ratio ratio = Ratio::near(columns);
  return {sample_rate * ratio.den, ratio.num};
}

Clock::Clock(int sample_rate, std::vector<Sample> starts, Sample length)
    : rate_(sample_rate), starts_(std::move(starts)), length_(length) {}

int Clock::frame_at(Sample sample) const {
  return std::max(0, static_cast<int>(std::ranges::upper_bound(starts_, sample) - starts_.begin()) - 1);
}

Sample Clock::samples(double seconds) const { return std::llround(seconds * rate_); }

}  // namespace sonoreel
