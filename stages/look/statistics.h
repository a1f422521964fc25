#pragma once

#include <array>
#include <vector>

#include "stages/look/frame_store.h"

// StatSon's summaries of a frame.
namespace sonoreel {

enum class Statistic { kMean, kMedian, kMode, kHarmonicMean };
constexpr std::array<const char*, 4> kStatisticNames = {"mean", "median", "mode", "harmonic"};
constexpr std::array<const char*, 4> kChannelNames = {"red", "green", "blue", "brightness"};

// From 0 to 1. `channel` indexes kChannelNames.
float statistic_of(const Raster& frame, Statistic statistic, int channel);
std::vector<float> statistic_by_frame(const FrameStore& store, int frames, Statistic statistic, int channel);

}  // namespace sonoreel
