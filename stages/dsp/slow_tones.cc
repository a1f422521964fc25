#include "stages/dsp/slow_tones.h"

#include "stages/base/wide.h"

namespace sonoreel {
namespace {

constexpr int kFactor = 4;
// Of the slow rate's samples, on either side.
constexpr int kMargin = 12;
// In turns a sample. Up to here the interpolation's error is below -110 dB.
constexpr double kFastest = 0.32 / kFactor;

using Taps = std::array<std::array<float, size_t{2} * kMargin>, kFactor>;

// A sinc under Kaiser's window, for each place between two slow samples.
Taps interpolator() {
  constexpr double kShape = 12.5;
  Taps taps;
  for (int place = 0; place < kFactor; ++place) {
    for (int tap = 0; tap < 2 * kMargin; ++tap) {
      const double away = tap + 1 - kMargin - 1.0 * place / kFactor;
      const double window =
          std::cyl_bessel_i(0.0, kShape * std::sqrt(1 - square(away / kMargin))) / std::cyl_bessel_i(0.0, kShape);
      taps[place][tap] = static_cast<float>(away == 0 ? 1 : std::sin(kPi * away) / (kPi * away) * window);
    }
  }
  return taps;
}

SONOREEL_WIDE void interpolate(const Taps& taps, const float* slow, float* out, int size) {
  const int steps = (size + kFactor - 1) / kFactor;
  std::array<float, kLongestRun> fast;
  for (int n = 0; n < steps; ++n) {
    std::array<float, kFactor> sums{};
#pragma GCC unroll 24
    for (int tap = 0; tap < 2 * kMargin; ++tap) {
      for (int place = 0; place < kFactor; ++place) sums[place] += taps[place][tap] * slow[n + tap + 1];
    }
    for (int place = 0; place < kFactor; ++place) fast[n * kFactor + place] = sums[place];
  }
  for (int n = 0; n < size; ++n) out[n] += fast[n];
}

// A glide spreads beyond its two ends.
double reach_of(const Sweep& sweep) {
  return std::max(std::abs(sweep.from), std::abs(sweep.to)) + std::abs(sweep.to - sweep.from);
}
float most_of(Slope slope) { return std::max(std::abs(slope.from), std::abs(slope.to)); }

}  // namespace

void SlowTones::start(int size) {
  size_ = size;
  tones.clear();
  modulators.clear();
  sum_.reset(0, (size + kFactor - 1) / kFactor + 2 * kMargin);
  first_ = -1.0 * kMargin * kFactor / size;
  last_ = first_ + 1.0 * sum_.size() * kFactor / size;
}

Slope SlowTones::slowed(Slope slope) const {
  return {mix(slope.from, slope.to, static_cast<float>(first_)), mix(slope.from, slope.to, static_cast<float>(last_))};
}

Sweep SlowTones::slowed(const Sweep& sweep) const {
  const double from = mix(sweep.from, sweep.to, first_);
  return {Sweep{sweep.phase, sweep.from, from}.phase_after(-kMargin * kFactor), kFactor * from,
          kFactor * mix(sweep.from, sweep.to, last_)};
}

bool SlowTones::take(std::span<const Tone> voice, std::span<const Modulator> wave) {
  double fastest = 0;
  double level = 0;
  for (const Modulator& modulator : wave)
    fastest = std::max(fastest, reach_of(modulator.sweep)), level += most_of(modulator.level);
  for (const Tone& tone : voice) {
    // Beyond this order, sidebands are below -100 dB.
    const double orders = 1.6 * kTurn * most_of(tone.depth) * level + 7;
    if (!(reach_of(tone.sweep) + orders * fastest <= kFastest)) return false;
  }
  for (const Tone& tone : voice)
    tones.push_back({slowed(tone.sweep), slowed(tone.left), slowed(tone.right), slowed(tone.depth)});
  for (const Modulator& modulator : wave) modulators.push_back({slowed(modulator.sweep), slowed(modulator.level)});
  return true;
}

void SlowTones::finish(Block& out, int offset) const {
  static const Taps taps = interpolator();
  for (int c = 0; c < 2; ++c) interpolate(taps, sum_.channels[c].data(), &out.channels[c][offset], size_);
}

}  // namespace sonoreel
