#include "stages/look/statistics.h"

#include "stages/base/flow.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

using Histogram = std::array<int, 256>;

// The level of the pixel at `rank` in rising order.
int level_at(const Histogram& histogram, int rank) {
  int level = 0;
  while ((rank -= histogram[level]) >= 0) ++level;
  return level;
}

double summarise(const Histogram& histogram, int pixels, Statistic statistic) {
  if (statistic == Statistic::kMode)
    return static_cast<double>(std::ranges::max_element(histogram) - histogram.begin());
  if (statistic == Statistic::kMedian)
    return (level_at(histogram, (pixels - 1) / 2) + level_at(histogram, pixels / 2)) / 2.0;
  double sum = 0;
  double reciprocals = 0;
  for (int level = 0; level < count(histogram); ++level) {
    sum += 1.0 * level * histogram[level];
    // One black pixel would make the harmonic mean zero, so black counts as the level above it.
    reciprocals += 1.0 * histogram[level] / std::max(level, 1);
  }
  return statistic == Statistic::kMean ? sum / pixels : std::min(pixels / reciprocals, sum / pixels);
}

}  // namespace

float statistic_of(const Raster& frame, Statistic statistic, int channel) {
  Histogram histogram{};
  for (size_t i = 0; i < frame.bytes.size(); i += 3) {
    const uint8_t* p = &frame.bytes[i];
    ++histogram[channel < 3 ? p[channel] : (299 * p[0] + 587 * p[1] + 114 * p[2] + 500) / 1000];
  }
  return static_cast<float>(summarise(histogram, frame.width * frame.height, statistic) / 255);
}

std::vector<float> statistic_by_frame(const FrameStore& store, int frames, Statistic statistic, int channel) {
  std::vector<float> values(frames);
  parallel(frames, [&](int frame) { values[frame] = statistic_of(store.read(frame), statistic, channel); });
  return values;
}

}  // namespace sonoreel
