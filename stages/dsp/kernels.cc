#include "stages/dsp/kernels.h"

#include <array>
#include <cmath>

#include "stages/base/numbers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stages/dsp/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#ifndef SONOREEL_KERNELS_ONCE
#define SONOREEL_KERNELS_ONCE
namespace sonoreel {

constexpr int kOversampling = 8;
constexpr int kTaps = 2 * kPeakMargin;
using Interpolator = std::array<std::array<float, kTaps>, kOversampling - 1>;

}  // namespace sonoreel
#endif

HWY_BEFORE_NAMESPACE();
namespace sonoreel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Pixel>
HWY_INLINE void sum_pixel_rows(const Pixel* first, ptrdiff_t stride, std::span<const float> weights,
                               std::span<float> sums) {
  const hn::ScalableTag<float> d;
  const hn::Rebind<int32_t, decltype(d)> whole;
  const hn::Rebind<Pixel, decltype(d)> pixels;
  const ptrdiff_t step = stride / static_cast<ptrdiff_t>(sizeof(Pixel));
  size_t x = 0;
  for (; x + hn::Lanes(d) <= sums.size(); x += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
    for (int y = 0; y < count(weights); ++y) {
      const auto row = hn::ConvertTo(d, hn::PromoteTo(whole, hn::LoadU(pixels, first + y * step + x)));
      sum = hn::MulAdd(row, hn::Set(d, weights[y]), sum);
    }
    hn::StoreU(sum, d, &sums[x]);
  }
  for (; x < sums.size(); ++x) {
    sums[x] = 0;
    for (int y = 0; y < count(weights); ++y) sums[x] += weights[y] * static_cast<float>((first + y * step)[x]);
  }
}

void sum_byte_rows(const uint8_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums) {
  sum_pixel_rows(first, stride, weights, sums);
}

void sum_word_rows(const uint16_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums) {
  sum_pixel_rows(first, stride, weights, sums);
}

void true_peaks(const float* samples, float floor, const Interpolator& interpolator, std::span<float> peaks) {
  // Only contrived signals rise further than this above their neighbouring samples.
  constexpr float kMostOvershoot = 1.6F;
  const hn::CappedTag<float, kPeakCell> d;
  for (float& peak : peaks) {
    auto most = hn::Set(d, peak);
    auto nearby = hn::Zero(d);
    for (size_t n = 0; n < kPeakCell; n += hn::Lanes(d)) {
      most = hn::Max(most, hn::Abs(hn::LoadU(d, samples + n)));
      nearby = hn::Max(nearby, hn::Max(hn::Abs(hn::LoadU(d, samples + n - 4)), hn::Abs(hn::LoadU(d, samples + n + 4))));
    }
    const bool near_floor = !hn::AllTrue(d, hn::Le(nearby, hn::Set(d, floor / kMostOvershoot)));
    for (size_t n = 0; n < kPeakCell && near_floor; n += hn::Lanes(d)) {
      hn::Vec<decltype(d)> between[kOversampling - 1];
      for (auto& sum : between) sum = hn::Zero(d);
      for (int tap = 0; tap < kTaps; ++tap) {
        const auto input = hn::LoadU(d, samples + n + tap + 1 - kPeakMargin);
        for (int i = 0; i < kOversampling - 1; ++i)
          between[i] = hn::MulAdd(input, hn::Set(d, interpolator[i][tap]), between[i]);
      }
      for (const auto& sum : between) most = hn::Max(most, hn::Abs(sum));
    }
    peak = hn::GetLane(hn::MaxOfLanes(d, most));
    samples += kPeakCell;
  }
}

}  // namespace sonoreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonoreel {
namespace {

HWY_EXPORT(sum_byte_rows);
HWY_EXPORT(sum_word_rows);
HWY_EXPORT(true_peaks);

Interpolator windowed_sinc() {
  Interpolator taps{};
  for (int i = 1; i < kOversampling; ++i) {
    for (int tap = 0; tap < kTaps; ++tap) {
      const double away = kPi * (tap + 1 - kPeakMargin - 1.0 * i / kOversampling);
      taps[i - 1][tap] = static_cast<float>(std::sin(away) / away * square(std::cos(away / kTaps)));
    }
  }
  return taps;
}

}  // namespace

void sum_rows(const uint8_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(sum_byte_rows)(first, stride, weights, sums);
}

void sum_rows(const uint16_t* first, ptrdiff_t stride, std::span<const float> weights, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(sum_word_rows)(first, stride, weights, sums);
}

void raise_to_true_peaks(const float* samples, float floor, std::span<float> peaks) {
  static const Interpolator interpolator = windowed_sinc();
  HWY_DYNAMIC_DISPATCH(true_peaks)(samples, floor, interpolator, peaks);
}

std::vector<std::string> vector_targets() {
  std::vector<std::string> names;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

void use_vector_target(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (name == hwy::TargetName(target)) hwy::SetSupportedTargetsForTest(target);
  }
}

}  // namespace sonoreel
#endif
