#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stages/look/raster.h"

namespace sonoreel {

// One of StatSon's summaries of a picture.
struct Summary {
  enum class Statistic { kMean, kMedian, kMode, kHarmonicMean };

  Statistic statistic;
  int channel;  // red, green, blue or brightness
};

// All sixteen, by names like "mean.red".
const std::vector<std::pair<std::string, Summary>>& summaries();

// Some of a picture's pixels, counted from its top left. The box may reach outside it.
struct Patch {
  int left;
  int top;
  int width;
  int height;
  std::span<const float> weights = {};  // by rows from the top; by default 1
};

// From 0 to 1; and 0 of no pixels.
float statistic_of(const Raster& picture, Summary summary, std::optional<Patch> patch = {});

}  // namespace sonoreel
