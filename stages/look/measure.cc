#include "stages/look/measure.h"

#include <numeric>
#include <optional>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/look/head_start.h"

namespace sonoreel {
namespace {

constexpr int kWidth = Thumbnail::kWidth;
constexpr int kHeight = Thumbnail::kHeight;
constexpr int kPixels = Thumbnail::kPixels;

float slope_at(const Thumbnail::Field& field, int i) {
  return std::abs(field[i + 1] - field[i]) + std::abs(field[i + kWidth] - field[i]);
}

float bulk_of(const Thumbnail& thumbnail) {
  std::array<int, 256> counts{};
  for (const float luma : thumbnail.luma) ++counts[static_cast<int>(255 * luma)];
  std::partial_sum(counts.begin(), counts.end(), counts.begin());
  constexpr int kTwentieth = kPixels / 20;
  return static_cast<float>(std::ranges::lower_bound(counts, kPixels - kTwentieth) -
                            std::ranges::lower_bound(counts, kTwentieth)) /
         255;
}

SONOREEL_WIDE FrameMeasure measure_look(const Thumbnail& thumbnail) {
  std::array<int, 3> sums{};
  int spread = 0;
  int value = 0;
  for (size_t i = 0; i < thumbnail.colours.bytes.size(); i += 3) {
    const uint8_t* p = &thumbnail.colours.bytes[i];
    for (int c = 0; c < 3; ++c) sums[c] += p[c];
    const int most = std::max({p[0], p[1], p[2]});
    value += most;
    spread += most - std::min({p[0], p[1], p[2]});
  }
  FrameMeasure measure;
  measure.colour = Rgb{static_cast<float>(sums[0]), static_cast<float>(sums[1]), static_cast<float>(sums[2])} *
                   (1.F / 255 / kPixels);
  measure.saturation = static_cast<float>(spread / (value + 5.0 * kPixels));
  measure.contrast = thumbnail.deviation;
  measure.bulk = bulk_of(thumbnail);
  measure.tiles = tiles_of(thumbnail);
  measure.highlight = *std::ranges::max_element(thumbnail.luma);
  for (int y = 0; y + 1 < kHeight; ++y) {
    for (int x = 0; x + 1 < kWidth; ++x) measure.detail += slope_at(thumbnail.luma, y * kWidth + x) / kPixels;
  }
  return measure;
}

// How large a blurred difference grain alone can cause. Movement changes a picture only where it has slopes, so the
// fine-grained part of the difference over its flatter half is noise.
SONOREEL_WIDE float grain_floor(const Thumbnail& before, const Thumbnail& after) {
  constexpr int kCount = kPixels - kWidth - 1;
  std::array<float, kCount> slopes;
  float usual_slope = 0;
  for (int i = 0; i < kCount; ++i)
    usual_slope += (slopes[i] = slope_at(before.smooth, i) + slope_at(after.smooth, i)) / kCount;
  float fine = 0;
  float pixels = 1;
  for (int i = 0; i < kCount; ++i) {
    const float flat = slopes[i] <= 0.7F * usual_slope ? 1 : 0;
    fine += flat * std::abs(after.luma[i] - before.luma[i] - after.smooth[i] + before.smooth[i]);
    pixels += flat;
  }
  return 0.003F + 2.2F * fine / pixels;
}

SONOREEL_WIDE void measure_difference(const Thumbnail& before, const Thumbnail& after, FrameMeasure& measure) {
  measure.step = colour_difference(before, after);
  if (measure.step == 0) return;
  measure.drift = find_drift(before, after);
  const float floor = grain_floor(before, after);
  // Only as far as the scene is the same can a change in its mean and contrast be put down to exposure.
  const float same = static_cast<float>(ramp(measure.drift.mismatch, 0.08, 0.03));
  const float gain = mix(1.F, (after.deviation + 1e-3F) / (before.deviation + 1e-3F), same);
  const float lift = same * (after.mean - gain * before.mean);
  float weight = 1e-12F;
  float x_sum = weight / 2;
  float y_sum = weight / 2;
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      const int i = y * kWidth + x;
      const float moved = std::max(std::abs(after.smooth[i] - gain * before.smooth[i] - lift) - floor, 0.F);
      measure.change += std::max(std::abs(after.smooth[i] - before.smooth[i]) - floor, 0.F) / kPixels;
      measure.motion += moved / kPixels;
      weight += moved * moved;
      x_sum += moved * moved * (static_cast<float>(x) + 0.5F) / kWidth;
      y_sum += moved * moved * (1 - (static_cast<float>(y) + 0.5F) / kHeight);
    }
  }
  measure.motion = std::min(measure.motion, measure.change);
  measure.motion_x = x_sum / weight;
  measure.motion_y = y_sum / weight;
}

}  // namespace

Tiles tiles_of(const Thumbnail& thumbnail) {
  constexpr int kAcross = 8;
  constexpr int kTileWidth = kWidth / kAcross;
  constexpr int kTileHeight = kHeight / 4;
  Tiles tiles{};
  for (int tile = 0; tile < count(tiles); ++tile) {
    const float* corner = &thumbnail.luma[tile / kAcross * kTileHeight * kWidth + tile % kAcross * kTileWidth];
    std::array<float, kTileWidth> sums{};
    for (int y = 0; y < kTileHeight; ++y) {
      for (int x = 0; x < kTileWidth; ++x) sums[x] += corner[y * kWidth + x];
    }
    tiles[tile] = static_cast<int16_t>(
        nearest(std::reduce(sums.begin(), sums.end()) * (16.0 * 255 / (kTileWidth * kTileHeight))));
  }
  return tiles;
}

double FrameMeasure::warmth() const { return unit(0.5 + (colour.r - colour.b) / (colour.r + colour.b + 0.1)); }

float FrameMeasure::presence() const {
  // Raised blacks are still black, as long as nothing stands out from them.
  const float level = colour.luma();
  return static_cast<float>(
      std::max({ramp(highlight - level, 0.02, 0.07), ramp(std::max({colour.r, colour.g, colour.b}), 0.08, 0.14)}));
}

FrameMeasure measure_frame(const Thumbnail* before, const Thumbnail& thumbnail) {
  FrameMeasure measure = measure_look(thumbnail);
  if (before != nullptr) measure_difference(*before, thumbnail, measure);
  return measure;
}

std::vector<FrameMeasure> measure_frames(const FrameStore& store, int frames, const HeadStart& early,
                                         const Watch& watch) {
  constexpr int kRun = 64;
  std::vector<FrameMeasure> measures(frames);
  parallel((frames + kRun - 1) / kRun, [&](int run) {
    watch.stop_if_cancelled();
    std::optional<Thumbnail> before;

    for (int frame = run * kRun; frame < std::min(frames, (run + 1) * kRun); ++frame) {
      if (const auto known = early.measure(frame)) {
        measures[frame] = *known;
        before.reset();
        continue;
      }
      if (!before && frame > 0) before.emplace(store.read(frame - 1));
      Thumbnail thumbnail(store.read(frame));
      measures[frame] = measure_frame(before ? &*before : nullptr, thumbnail);
      before = std::move(thumbnail);
    }
  });
  return measures;
}

}  // namespace sonoreel
