#include "stages/dsp/sidebands.h"

#include <array>

namespace sonoreel {
namespace {

constexpr int kMostOrders = 96;
using Orders = std::array<double, kMostOrders + 2>;

// Beyond this order, sidebands are below -100 dB.
int orders_for(double index) { return std::min(kMostOrders, static_cast<int>(index + 4 * std::cbrt(index) + 3)); }

// Bessel's functions of the first kind, by Miller's recurrence downwards.
Orders bessel(double index) {
  Orders j{};
  if (index < 1e-6) return j[0] = 1, j;
  const int top = std::min(kMostOrders, orders_for(index) + 6);
  j[top] = 1;
  double sum = 0;
  for (int n = top; n > 0; --n) {
    j[n - 1] = 2 * n / index * j[n] - j[n + 1];
    sum += n % 2 == 0 ? 2 * j[n] : 0;
  }
  sum += j[0];
  for (int n = 0; n <= top; ++n) j[n] /= sum;
  return j;
}

}  // namespace

void add_sidebands(const Tone& carrier, const Sweep& modulator, Slope index, std::vector<Tone>& tones) {
  const Orders early = bessel(index.from);
  const Orders late = index.to == index.from ? early : bessel(index.to);
  const int orders = orders_for(std::max(index.from, index.to));
  for (int n = -orders; n <= orders; ++n) {
    // cos(a + I cos b) is the sum of J_|n|(I) cos(a + n b + |n| pi / 2).
    const Sweep sweep{carrier.sweep.phase + modulator.phase * static_cast<Phase>(n) + to_phase(std::abs(n) / 4.0),
                      carrier.sweep.from + n * modulator.from, carrier.sweep.to + n * modulator.to};
    if (std::max(std::abs(sweep.from), std::abs(sweep.to)) > 0.52) continue;
    const float first = static_cast<float>(early[std::abs(n)]) * nyquist_fade(sweep.from);
    const float last = static_cast<float>(late[std::abs(n)]) * nyquist_fade(sweep.to);
    if (std::max(std::abs(first), std::abs(last)) < 1e-5F) continue;
    tones.push_back({sweep,
                     {first * carrier.left.from, last * carrier.left.to},
                     {first * carrier.right.from, last * carrier.right.to}});
  }
}

}  // namespace sonoreel
