#include "stages/dsp/steady_bank.h"

#include <algorithm>
#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stages/dsp/steady_bank.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "stages/dsp/cosine-inl.h"

#ifndef SONOREEL_STEADY_BANK_ONCE
#define SONOREEL_STEADY_BANK_ONCE
namespace sonoreel {

// Per partial or per bin: left real, left imaginary, right real, right imaginary.
using Quad = std::array<Floats, 4>;

struct GrainScratch {
  Quad partials;
  Quad bins;
  std::vector<int32_t, Aligned<int32_t>> angles;
  Spectrum spectrum;
  Spectrum wave;
};

constexpr int kGroupBins = 8;

}  // namespace sonoreel
#endif

HWY_BEFORE_NAMESPACE();
namespace sonoreel::HWY_NAMESPACE {

// Turns each partial's two amplitudes, held in the real parts, by its phase at `at`.
void rotate(const SteadyBank::Layout& layout, Sample at, GrainScratch& scratch) {
  const size_t partials = layout.steps.size();
  const Phase* phases = layout.phases.data();
  const Phase* steps = layout.steps.data();
  int32_t* angles = scratch.angles.data();
  for (size_t i = 0; i < partials; ++i)
    angles[i] = static_cast<int32_t>((phases[i] + steps[i] * static_cast<Phase>(at)) >> 32);
  const Reals d;
  for (size_t i = 0; i < partials; i += hn::Lanes(d)) {
    const Angle angle = hn::Load(Angles(), angles + i);
    const Real cos = cosine(angle);
    const Real sin = cosine(advance(angle, hn::Set(Angles(), -(1 << 30))));
    for (const int real : {0, 2}) {
      const Real amplitude = hn::Load(d, &scratch.partials[real][i]);
      hn::Store(hn::Mul(amplitude, cos), d, &scratch.partials[real][i]);
      hn::Store(hn::Mul(amplitude, sin), d, &scratch.partials[real + 1][i]);
    }
  }
}

// Each group sums in registers, and hands the upper half of its 16 bins on to the next.
void spread(const SteadyBank::Layout& layout, GrainScratch& scratch) {
  const hn::CappedTag<float, kGroupBins> d;
  const float* a = scratch.partials[0].data();
  const float* b = scratch.partials[1].data();
  const float* c = scratch.partials[2].data();
  const float* e = scratch.partials[3].data();
  for (size_t lane = 0; lane < kGroupBins; lane += hn::Lanes(d)) {
    auto low_a = hn::Zero(d), low_b = low_a, low_c = low_a, low_e = low_a;
    size_t i = 0;
    size_t bin = lane;
    for (const size_t end : layout.group_ends) {
      auto high_a = hn::Zero(d), high_b = high_a, high_c = high_a, high_e = high_a;
      for (; i < end; ++i) {
        const auto low = hn::Load(d, &layout.kernels[16 * i + lane]);
        const auto high = hn::Load(d, &layout.kernels[16 * i + kGroupBins + lane]);
        low_a = hn::MulAdd(low, hn::Set(d, a[i]), low_a);
        high_a = hn::MulAdd(high, hn::Set(d, a[i]), high_a);
        low_b = hn::MulAdd(low, hn::Set(d, b[i]), low_b);
        high_b = hn::MulAdd(high, hn::Set(d, b[i]), high_b);
        low_c = hn::MulAdd(low, hn::Set(d, c[i]), low_c);
        high_c = hn::MulAdd(high, hn::Set(d, c[i]), high_c);
        low_e = hn::MulAdd(low, hn::Set(d, e[i]), low_e);
        high_e = hn::MulAdd(high, hn::Set(d, e[i]), high_e);
      }
      hn::Store(low_a, d, &scratch.bins[0][bin]);
      hn::Store(low_b, d, &scratch.bins[1][bin]);
      hn::Store(low_c, d, &scratch.bins[2][bin]);
      hn::Store(low_e, d, &scratch.bins[3][bin]);
      low_a = high_a, low_b = high_b, low_c = high_c, low_e = high_e;
      bin += kGroupBins;
    }
  }
}

// Packs the two channels into one spectrum, whose transform has the left in its real part and the right in its
// imaginary part. Kernels reach past 0 and past Nyquist, where the two halves of the spectrum overlap.
void pack(int size, GrainScratch& scratch) {
  const float* HWY_RESTRICT left_re = &scratch.bins[0][kGroupBins];
  const float* HWY_RESTRICT left_im = &scratch.bins[1][kGroupBins];
  const float* HWY_RESTRICT right_re = &scratch.bins[2][kGroupBins];
  const float* HWY_RESTRICT right_im = &scratch.bins[3][kGroupBins];
  auto* HWY_RESTRICT out = reinterpret_cast<float*>(scratch.spectrum.data());
  const ptrdiff_t half = size / 2;
  for (ptrdiff_t k = 0; k < half; ++k) {
    out[2 * k] = left_re[k] - right_im[k];
    out[2 * k + 1] = left_im[k] + right_re[k];
  }
  for (ptrdiff_t k = half; k < size; ++k) {
    out[2 * k] = left_re[size - k] + right_im[size - k];
    out[2 * k + 1] = right_re[size - k] - left_im[size - k];
  }
  for (ptrdiff_t step = 0; step < kGroupBins; ++step) {
    for (const ptrdiff_t k : {-1 - step, half + step}) {
      out[2 * (k & (size - 1))] += left_re[k] - right_im[k];
      out[2 * (k & (size - 1)) + 1] += left_im[k] + right_re[k];
    }
    for (const ptrdiff_t k : {-step, half + 1 + step}) {
      out[2 * (-k & (size - 1))] += left_re[k] + right_im[k];
      out[2 * (-k & (size - 1)) + 1] += right_re[k] - left_im[k];
    }
  }
}

void transform(const SteadyBank::Layout& layout, int size, Sample at, GrainScratch& scratch) {
  rotate(layout, at, scratch);
  spread(layout, scratch);
  pack(size, scratch);
  inverse_fft(scratch.spectrum, scratch.wave);
}

// One side of the triangle: `length` samples whose weight starts at `weight` and moves by `slope`.
void shape_side(const std::complex<float>* wave, const float* HWY_RESTRICT correction, int length, float weight,
                float slope, float* HWY_RESTRICT left, float* HWY_RESTRICT right) {
  for (int n = 0; n < length; ++n) {
    const float gain = correction[n] * (weight + slope * static_cast<float>(n));
    left[n] = gain * wave[n].real();
    right[n] = gain * wave[n].imag();
  }
}

}  // namespace sonoreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonoreel {
namespace {

HWY_EXPORT(transform);
HWY_EXPORT(shape_side);

constexpr double kKernelBins = 8;
constexpr double kKernelShape = 18.6;  // Beatty, Nishimura and Pauly's choice for this width, oversampled twice

double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; term > 1e-12 * sum; ++k) sum += term *= square(x / (2 * k));
  return sum;
}

double kernel(double bins_away) {
  const double inside = 1 - square(2 * bins_away / kKernelBins);
  return inside > 0 ? bessel_i0(kKernelShape * std::sqrt(inside)) * std::exp(-kKernelShape) : 0;
}

double kernel_transform(double cycles_per_bin) {
  const double root = std::sqrt(square(kKernelShape) - square(kPi * kKernelBins * cycles_per_bin));
  return kKernelBins * std::sinh(root) / root * std::exp(-kKernelShape);
}

}  // namespace

SteadyBank::SteadyBank(std::vector<Line> lines, int reach)
    : size_(static_cast<int>(std::bit_ceil(std::max(4U * reach, 64U)))), reach_(reach) {
  std::ranges::stable_sort(lines, {}, [](const Line& line) { return std::pair(line.speed, line.phase); });
  layout_.group_ends.assign(size_ / 2 / kGroupBins + 3, 0);
  for (const Line& line : lines) {
    const Phase step = to_phase(line.speed);
    if (layout_.steps.empty() || layout_.steps.back() != step || layout_.phases.back() != line.phase) {
      layout_.steps.push_back(step);
      layout_.phases.push_back(line.phase);
      const double bin = line.speed * size_ + kGroupBins;
      const int group = static_cast<int>(bin - kKernelBins / 2 + 1) / kGroupBins;
      for (int k = 0; k < 16; ++k) layout_.kernels.push_back(static_cast<float>(kernel(group * kGroupBins + k - bin)));
      layout_.group_ends[group] = count(layout_.steps);
    }
    feeds_.push_back({line.source, count(layout_.steps) - 1, line.weight});
  }
  for (size_t g = 1; g < layout_.group_ends.size(); ++g) {
    layout_.group_ends[g] = std::max(layout_.group_ends[g], layout_.group_ends[g - 1]);
  }
  // In the order of their sources, feeds to one partial lie far apart and do not wait for each other.
  std::ranges::stable_sort(feeds_, {}, &Feed::source);
  for (int n = -reach; n < reach; ++n)
    correction_.push_back(static_cast<float>(0.5 / kernel_transform(1.0 * n / size_)));
}

void SteadyBank::render(std::span<const float> left, std::span<const float> right, Sample from, Sample at, Sample to,
                        Block& grain) const {
  thread_local GrainScratch scratch;
  const size_t padded = layout_.steps.size() + 16;
  scratch.angles.resize(padded);
  scratch.spectrum.resize(size_);
  for (int part = 0; part < 4; ++part) {
    scratch.partials[part].resize(padded);
    if (part % 2 == 0) std::ranges::fill(scratch.partials[part], 0);
    scratch.bins[part].resize(layout_.group_ends.size() * kGroupBins);
  }
  float* to_left = scratch.partials[0].data();
  float* to_right = scratch.partials[2].data();
  for (const Feed& feed : feeds_) {
    to_left[feed.partial] += feed.weight * left[feed.source];
    to_right[feed.partial] += feed.weight * right[feed.source];
  }
  HWY_DYNAMIC_DISPATCH(transform)(layout_, size_, at, scratch);

  const auto rise = static_cast<int>(at - from);
  const auto fall = static_cast<int>(to - at);
  grain.start = from;
  for (auto& channel : grain.channels) channel.resize(rise + fall);
  const auto shape = HWY_DYNAMIC_DISPATCH(shape_side);
  const float* centre = &correction_[reach_];
  if (rise > 0)
    shape(&scratch.wave[size_ - rise], centre - rise, rise, 0, 1.F / static_cast<float>(rise), grain.left(),
          grain.right());
  if (fall > 0)
    shape(scratch.wave.data(), centre, fall, 1, -1.F / static_cast<float>(fall), grain.left() + rise,
          grain.right() + rise);
}

}  // namespace sonoreel
#endif
