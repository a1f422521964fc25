#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iterator>
#include <numbers>

namespace sonoreel {

constexpr double kPi = std::numbers::pi;
constexpr double kTurn = 2 * kPi;

inline double from_db(double db) { return std::exp(db * (std::numbers::ln10 / 20)); }
inline double to_db(double gain) { return 20 * std::log10(gain); }

// In [0, 1), for negative values too.
inline double fraction(double value) {
  const double rest = value - std::floor(value);
  return rest < 1 ? rest : 0;
}

// In [0, period), for negative values too.
inline int wrap(int64_t value, int period) { return static_cast<int>((value % period + period) % period); }

inline int nearest(double value) { return static_cast<int>(std::lround(value)); }

inline double unit(double value) { return std::clamp(value, 0.0, 1.0); }

// 0 at `from`, 1 at `to`, straight between them and flat outside.
inline double ramp(double value, double from, double to) { return unit((value - from) / (to - from)); }

template <class T>
T mix(T from, T to, T share) {
  return from + (to - from) * share;
}

template <class T>
T square(T value) {
  return value * value;
}

template <class Range>
int count(const Range& range) {
  return static_cast<int>(std::size(range));
}

// Keeps the first of each run of items with the same key.
template <class Items, class KeyOf = std::identity>
void drop_repeats(Items& items, KeyOf key = {}) {
  const auto same = [&](const auto& a, const auto& b) { return std::invoke(key, a) == std::invoke(key, b); };
  items.erase(std::unique(items.begin(), items.end(), same), items.end());
}

}  // namespace sonoreel
