#include "stages/look/statistics.h"

#include <array>
#include <numeric>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

using Statistic = Summary::Statistic;
using Histogram = std::array<double, 256>;

// The level below which there is so much weight.
int level_at(const Histogram& histogram, double weight) {
  int level = 0;
  while (level < 255 && (weight -= histogram[level]) > 0) ++level;
  return level;
}

double summarise(const Histogram& histogram, Statistic statistic) {
  const double pixels = std::reduce(histogram.begin(), histogram.end());
  if (pixels == 0) return 0;
  if (statistic == Statistic::kMode)
    return static_cast<double>(std::ranges::max_element(histogram) - histogram.begin());
  if (statistic == Statistic::kMedian)
    return (level_at(histogram, pixels * (0.5 - 1e-12)) + level_at(histogram, pixels * (0.5 + 1e-12))) / 2.0;
  double sum = 0;
  double reciprocals = 0;
  for (int level = 0; level < count(histogram); ++level) {
    sum += level * histogram[level];
    // One black pixel would make the harmonic mean zero, so black counts as the level above it.
    reciprocals += histogram[level] / std::max(level, 1);
  }
  return statistic == Statistic::kMean ? sum / pixels : std::min(pixels / reciprocals, sum / pixels);
}

}  // namespace

const std::vector<std::pair<std::string, Summary>>& summaries() {
  static const auto all = [] {
    constexpr std::array kStatistics = {"mean.", "median.", "mode.", "harmonic."};
    constexpr std::array kChannels = {"red", "green", "blue", "brightness"};
    std::vector<std::pair<std::string, Summary>> named;
    named.reserve(16);
    for (int i = 0; i < 16; ++i)
      named.emplace_back(std::string(kStatistics[i / 4]) + kChannels[i % 4],
                         Summary{static_cast<Statistic>(i / 4), i % 4});
    return named;
  }();
  return all;
}

float statistic_of(const Raster& picture, Summary summary, std::optional<Patch> patch) {
  const auto [left, top, width, height, weights] = patch.value_or(Patch{0, 0, picture.width, picture.height});
  Histogram histogram{};
  for (int64_t y = std::max(top, 0); y < std::min(top + height, picture.height); ++y) {
    for (int64_t x = std::max(left, 0); x < std::min(left + width, picture.width); ++x) {
      const uint8_t* p = &picture.bytes[3 * (y * picture.width + x)];
      histogram[summary.channel < 3 ? p[summary.channel] : (299 * p[0] + 587 * p[1] + 114 * p[2] + 500) / 1000] +=
          weights.empty() ? 1 : weights[(y - top) * width + x - left];
    }
  }
  return static_cast<float>(summarise(histogram, summary.statistic) / 255);
}

}  // namespace sonoreel
