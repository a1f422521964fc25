#include "stages/look/thumbnail.h"

#include <numeric>

#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/look/opencv.h"

namespace sonoreel {
namespace {

constexpr int kWidth = Thumbnail::kWidth;
constexpr int kHeight = Thumbnail::kHeight;
constexpr float kMiddleX = (kWidth - 1) / 2.F;
using Field = Thumbnail::Field;
// Below this deviation a picture is flat, and has no structure to compare.
constexpr float kFlat = 0.004F;

cv::Mat view(const Field& field) { return {kHeight, kWidth, CV_32F, const_cast<float*>(field.data())}; }

SONOREEL_WIDE void find_luma(const Raster& colours, Field& luma) {
  for (int i = 0; i < Thumbnail::kPixels; ++i) luma[i] = colours.pixel(i, 0).luma();
}

template <class Term>
float mean_of(const Field& field, Term term) {
  std::array<float, kWidth> columns{};
  for (int row = 0; row < Thumbnail::kPixels; row += kWidth) {
    for (int x = 0; x < kWidth; ++x) columns[x] += term(field[row + x]);
  }
  return static_cast<float>(std::reduce(columns.begin(), columns.end(), 0.0) / Thumbnail::kPixels);
}

Field standardised(const Thumbnail& thumbnail) {
  Field result;
  const float scale = 1 / (thumbnail.deviation + kFlat);
  for (int i = 0; i < Thumbnail::kPixels; ++i) result[i] = (thumbnail.smooth[i] - thumbnail.mean) * scale;
  return result;
}

// The shift in whole pixels, up to a quarter of the frame, that best lays `before` on `after`.
SONOREEL_WIDE cv::Vec3f search_shift(const Field& before, const Field& after) {
  constexpr int kW = kWidth / 2;
  constexpr int kH = kHeight / 2;
  using Small = std::array<uint8_t, size_t{kW} * kH>;
  const auto halved = [](const Field& field) {
    Small half;
    for (int i = 0; i < count(half); ++i) {
      const float* p = &field[2 * (i / kW * kWidth + i % kW)];
      half[i] = static_cast<uint8_t>(std::clamp(10 * (p[0] + p[1] + p[kWidth] + p[kWidth + 1]) + 128.5F, 0.F, 255.F));
    }
    return half;
  };
  const std::array small = {halved(before), halved(after)};
  cv::Vec3f best;
  double least = INFINITY;
  for (int dx = -kW / 4; dx <= kW / 4; ++dx) {
    // With the columns that overlap lined up and the rest blank, any vertical shift is one run of bytes.
    Small then{};
    Small now{};
    for (int row = 0; row < kW * kH; row += kW) {
      std::copy_n(&small[0][row + std::max(0, -dx)], kW - std::abs(dx), &then[row]);
      std::copy_n(&small[1][row + std::max(0, dx)], kW - std::abs(dx), &now[row]);
    }
    for (int dy = -kH / 4; dy <= kH / 4; ++dy) {
      const uint8_t* from = &then[size_t{kW} * std::max(0, -dy)];
      const uint8_t* to = &now[size_t{kW} * std::max(0, dy)];
      int sum = 0;
      for (int i = 0; i < kW * (kH - std::abs(dy)); ++i) sum += std::abs(to[i] - from[i]);
      const double cost =
          (1 + 0.02 * (std::abs(dx) + std::abs(dy))) * (sum + 1.0) / ((kW - std::abs(dx)) * (kH - std::abs(dy)));
      if (cost < least) best = cv::Vec3f(2.F * static_cast<float>(dx), 2.F * static_cast<float>(dy), 0);
      least = std::min(least, cost);
    }
  }
  return best;
}

// Sums some terms wherever both frames overlap: terms(x, y from the centre; after's pixel; before's value there, once
// moved).
template <size_t Terms, class Visit>
std::array<float, Terms> sum_over(const Field& before, const Field& after, const cv::Vec3f& move, Visit terms) {
  std::array<int, kWidth> left{};
  std::array<float, kWidth> across{};
  std::array<float, kWidth> inside{};
  for (int x = 1; x < kWidth - 1; ++x) {
    const float from = static_cast<float>(x) - move[0] - move[2] * (static_cast<float>(x) - kMiddleX);
    if (from >= 0 && from < kWidth - 1)
      left[x] = static_cast<int>(from), across[x] = from - std::floor(from), inside[x] = 1;
  }
  std::array<std::array<float, kWidth>, Terms> columns{};
  for (int y = 1; y < kHeight - 1; ++y) {
    const float cy = static_cast<float>(y) - (kHeight - 1) / 2.F;
    const float from = static_cast<float>(y) - move[1] - move[2] * cy;
    if (!(from >= 0 && from < kHeight - 1)) continue;
    const float* above = &before[size_t{kWidth} * static_cast<int>(from)];
    std::array<float, kWidth> row;
    std::array<float, kWidth> then;
    for (int x = 0; x < kWidth; ++x) row[x] = mix(above[x], above[x + kWidth], from - std::floor(from));
    for (int x = 0; x < kWidth; ++x) then[x] = mix(row[left[x]], row[left[x] + 1], across[x]);
    const float* now = &after[size_t{kWidth} * y];
    for (int x = 0; x < kWidth; ++x) {
      const std::array<float, Terms> own = terms(static_cast<float>(x) - kMiddleX, cy, now + x, then[x]);
      for (size_t term = 0; term < Terms; ++term) columns[term][x] += inside[x] * own[term];
    }
  }
  std::array<float, Terms> sums;
  for (size_t term = 0; term < Terms; ++term) sums[term] = std::reduce(columns[term].begin(), columns[term].end());
  return sums;
}

// One Lucas-Kanade step for shift and zoom. Large residuals weigh little, so that an object is not taken for the
// camera.
SONOREEL_WIDE float refine(const Field& before, const Field& after, float usual_residual, cv::Vec3f& move) {
  const float scale = 1 / (3 * usual_residual + 1e-3F);
  const auto [xx, xy, xz, yy, yz, zz, xr, yr, zr, residuals, pixels] =
      sum_over<11>(before, after, move, [&](float cx, float cy, const float* now, float then) {
        const float x = (now[1] - now[-1]) / 2;
        const float y = (now[kWidth] - now[-kWidth]) / 2;
        const float z = x * cx + y * cy;
        const float r = then - *now;
        const float w = 1 / (1 + square(r * scale));
        return std::array{w * x * x, w * x * y, w * x * z, w * y * y,   w * y * z, w * z * z,
                          w * x * r, w * y * r, w * z * r, std::abs(r), 1.F};
      });
  const cv::Matx33f normal = cv::Matx33f(xx, xy, xz, xy, yy, yz, xz, yz, zz) + cv::Matx33f::eye() * 0.1F;
  const cv::Vec3f step = normal.solve(cv::Vec3f(xr, yr, zr), cv::DECOMP_LU);
  move += cv::Vec3f(std::clamp(step[0], -2.F, 2.F), std::clamp(step[1], -2.F, 2.F), std::clamp(step[2], -0.05F, 0.05F));
  return residuals / (pixels + 1);
}

SONOREEL_WIDE float mismatch(const Field& before, const Field& after, const cv::Vec3f& move) {
  const auto [pixels, a, b, aa, bb, ab] =
      sum_over<6>(before, after, move, [](float, float, const float* now, float then) {
        return std::array{1.F, *now, then, *now * *now, then * then, *now * then};
      });
  const float n = pixels + 1e-3F;
  const float spread = std::sqrt(std::max(aa - a * a / n, 0.F) * std::max(bb - b * b / n, 0.F));
  return 1 - (ab - a * b / n) / (spread + 1e-3F * n);
}

}  // namespace

Thumbnail::Thumbnail(const Raster& frame) : colours(frame.resized(kWidth, kHeight)) {
  find_luma(colours, luma);
  cv::GaussianBlur(view(luma), view(smooth), {3, 3}, 0);
  mean = mean_of(smooth, [](float value) { return value; });
  deviation = std::sqrt(mean_of(smooth, [this](float value) { return square(value - mean); }));
}

float colour_difference(const Thumbnail& a, const Thumbnail& b) {
  int sum = 0;
  for (int i = 0; i < 3 * Thumbnail::kPixels; ++i) sum += std::abs(a.colours.bytes[i] - b.colours.bytes[i]);
  return static_cast<float>(sum) / (3 * 255 * Thumbnail::kPixels);
}

Drift find_drift(const Thumbnail& before, const Thumbnail& after) {
  if (std::min(before.deviation, after.deviation) < kFlat) {
    return {.mismatch = std::max(before.deviation, after.deviation) < 3 * kFlat ? 0.F : 1.F};
  }
  const Field then = standardised(before);
  const Field now = standardised(after);
  auto residual = static_cast<float>(cv::norm(view(then), view(now), cv::NORM_L1) / Thumbnail::kPixels);
  cv::Vec3f move = residual > 0.12F ? search_shift(then, now) : cv::Vec3f();
  for (int i = 0; i < 3; ++i) residual = refine(then, now, residual, move);
  return {move[0] / kWidth, -move[1] / kHeight, move[2], mismatch(then, now, move)};
}

bool are_unrelated(const Thumbnail& a, const Thumbnail& b) {
  const Drift drift = find_drift(a, b);
  if (drift.mismatch > 0.4F || drift.mismatch < 0.06F) return drift.mismatch > 0.4F;
  // Any two landscapes have a sky above a ground, but not the same details.
  const auto details = [](const Thumbnail& thumbnail) {
    Field fine;
    cv::blur(view(thumbnail.smooth), view(fine), {5, 5});
    for (int i = 0; i < Thumbnail::kPixels; ++i) fine[i] = 50 * (thumbnail.smooth[i] - fine[i]);
    return fine;
  };
  return mismatch(details(a), details(b), {drift.x * kWidth, -drift.y * kHeight, drift.zoom}) > 0.72F;
}

}  // namespace sonoreel
