#include "stages/look/thumbnail.h"

#include "stages/base/numbers.h"
#include "stages/look/opencv.h"

namespace sonoreel {
namespace {

constexpr int kWidth = Thumbnail::kWidth;
constexpr int kHeight = Thumbnail::kHeight;
// Below this deviation a picture is flat, and has no structure to compare.
constexpr float kFlat = 0.004F;

cv::Mat view(const Thumbnail::Field& field) { return {kHeight, kWidth, CV_32F, const_cast<float*>(field.data())}; }

cv::Mat standardised(const Thumbnail& thumbnail) {
  cv::Mat result;
  const double scale = 1 / (thumbnail.deviation + kFlat);
  view(thumbnail.smooth).convertTo(result, CV_32F, scale, -thumbnail.mean * scale);
  return result;
}

// The shift in whole pixels, up to a quarter of the frame, that best lays `before` on `after`.
cv::Vec3f search_shift(const cv::Mat& before, const cv::Mat& after) {
  constexpr int kW = kWidth / 2;
  constexpr int kH = kHeight / 2;
  cv::Mat_<uint8_t> small[2];
  for (const int i : {0, 1}) {
    cv::Mat half;
    cv::resize(i == 0 ? before : after, half, {kW, kH}, 0, 0, cv::INTER_AREA);
    half.convertTo(small[i], CV_8U, 40, 128);
  }
  cv::Vec3f best;
  double least = INFINITY;
  for (int dy = -kH / 4; dy <= kH / 4; ++dy) {
    for (int dx = -kW / 4; dx <= kW / 4; ++dx) {
      int sum = 0;
      for (int y = std::max(0, dy); y < kH + std::min(0, dy); ++y) {
        const uint8_t* now = small[1][y] + std::max(0, dx);
        const uint8_t* then = small[0][y - dy] + std::max(0, -dx);
        for (int x = 0; x < kW - std::abs(dx); ++x) sum += std::abs(now[x] - then[x]);
      }
      const double cost =
          (1 + 0.02 * (std::abs(dx) + std::abs(dy))) * (sum + 1.0) / ((kW - std::abs(dx)) * (kH - std::abs(dy)));
      if (cost < least) best = cv::Vec3f(2.F * static_cast<float>(dx), 2.F * static_cast<float>(dy), 0);
      least = std::min(least, cost);
    }
  }
  return best;
}

// Calls visit(x, y from the centre; after's pixel; before's value there, once moved) wherever both frames overlap.
template <class Visit>
void overlay(const cv::Mat& before, const cv::Mat& after, const cv::Vec3f& move, Visit visit) {
  for (int y = 1; y < kHeight - 1; ++y) {
    const float cy = static_cast<float>(y) - (kHeight - 1) / 2.F;
    const float from_y = static_cast<float>(y) - move[1] - move[2] * cy;
    if (from_y < 0 || from_y >= kHeight - 1) continue;
    const float down = from_y - static_cast<float>(static_cast<int>(from_y));
    const auto* row = before.ptr<float>(static_cast<int>(from_y));
    // Every other pixel, in a chequer: the blur has made neighbours alike.
    for (int x = 1 + y % 2; x < kWidth - 1; x += 2) {
      const float cx = static_cast<float>(x) - (kWidth - 1) / 2.F;
      const float from_x = static_cast<float>(x) - move[0] - move[2] * cx;
      if (from_x < 0 || from_x >= kWidth - 1) continue;
      const float* p = row + static_cast<int>(from_x);
      const float across = from_x - static_cast<float>(static_cast<int>(from_x));
      visit(cx, cy, after.ptr<float>(y) + x, mix(mix(p[0], p[1], across), mix(p[kWidth], p[kWidth + 1], across), down));
    }
  }
}

// One Lucas-Kanade step for shift and zoom. Large residuals weigh little, so that an object is not taken for the
// camera.
float refine(const cv::Mat& before, const cv::Mat& after, float usual_residual, cv::Vec3f& move) {
  cv::Matx33f normal = cv::Matx33f::eye() * 0.05F;
  cv::Vec3f pull;
  float residuals = 0;
  int pixels = 1;
  overlay(before, after, move, [&](float cx, float cy, const float* now, float then) {
    const float gx = (now[1] - now[-1]) / 2;
    const float gy = (now[kWidth] - now[-kWidth]) / 2;
    const cv::Vec3f slope(gx, gy, gx * cx + gy * cy);
    const float residual = then - *now;
    const cv::Vec3f weighted = slope / (1 + square(residual / (3 * usual_residual + 1e-3F)));
    normal += weighted * slope.t();
    pull += weighted * residual;
    residuals += std::abs(residual);
    ++pixels;
  });
  const cv::Vec3f step = normal.solve(pull, cv::DECOMP_LU);
  move += cv::Vec3f(std::clamp(step[0], -2.F, 2.F), std::clamp(step[1], -2.F, 2.F), std::clamp(step[2], -0.05F, 0.05F));
  return residuals / static_cast<float>(pixels);
}

float mismatch(const cv::Mat& before, const cv::Mat& after, const cv::Vec3f& move) {
  float n = 1e-3F, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
  overlay(before, after, move, [&](float, float, const float* now, float then) {
    n += 1, a += *now, b += then, aa += *now * *now, bb += then * then, ab += *now * then;
  });
  const float spread = std::sqrt(std::max(aa - a * a / n, 0.F) * std::max(bb - b * b / n, 0.F));
  return 1 - (ab - a * b / n) / (spread + 1e-3F * n);
}

}  // namespace

Thumbnail::Thumbnail(const Raster& frame) : colours(frame.resized(kWidth, kHeight)) {
  for (int i = 0; i < kPixels; ++i) luma[i] = colours.pixel(i, 0).luma();
  cv::GaussianBlur(view(luma), view(smooth), {3, 3}, 0);
  cv::Scalar average;
  cv::Scalar spread;
  cv::meanStdDev(view(smooth), average, spread);
  mean = static_cast<float>(average[0]);
  deviation = static_cast<float>(spread[0]);
}

float colour_difference(const Thumbnail& a, const Thumbnail& b) {
  return static_cast<float>(cv::norm(view(a.colours), view(b.colours), cv::NORM_L1) / (3 * 255 * Thumbnail::kPixels));
}

Drift find_drift(const Thumbnail& before, const Thumbnail& after) {
  if (std::min(before.deviation, after.deviation) < kFlat) {
    return {.mismatch = std::max(before.deviation, after.deviation) < 3 * kFlat ? 0.F : 1.F};
  }
  const cv::Mat then = standardised(before);
  const cv::Mat now = standardised(after);
  auto residual = static_cast<float>(cv::norm(then, now, cv::NORM_L1) / Thumbnail::kPixels);
  cv::Vec3f move = residual > 0.12F ? search_shift(then, now) : cv::Vec3f();
  for (int i = 0; i < 3; ++i) residual = refine(then, now, residual, move);
  return {move[0] / kWidth, -move[1] / kHeight, move[2], mismatch(then, now, move)};
}

bool are_unrelated(const Thumbnail& a, const Thumbnail& b) {
  const Drift drift = find_drift(a, b);
  if (drift.mismatch > 0.4F || drift.mismatch < 0.06F) return drift.mismatch > 0.4F;
  // Any two landscapes have a sky above a ground, but not the same details.
  const auto details = [](const Thumbnail& thumbnail) {
    cv::Mat broad;
    cv::blur(view(thumbnail.smooth), broad, {5, 5});
    return cv::Mat(50 * (view(thumbnail.smooth) - broad));
  };
  return mismatch(details(a), details(b), {drift.x * kWidth, -drift.y * kHeight, drift.zoom}) > 0.72F;
}

}  // namespace sonoreel
