#pragma once

#include <vector>

#include "stages/base/clock.h"
#include "stages/base/watch.h"
#include "stages/look/frame_store.h"
#include "stages/look/thumbnail.h"

namespace sonoreel {

class HeadStart;

// The mean luma of eight by four tiles of a frame, from the top left, in sixteenths of a byte's steps.
using Tiles = std::array<int16_t, 32>;
Tiles tiles_of(const Thumbnail& thumbnail);

// What one frame looks like inside its bars, and how it differs from the frame before. Plain data, cached as it is.
struct FrameMeasure {
  Rgb colour;            // the mean
  float contrast = 0;    // the deviation of luma
  float saturation = 0;  // the mean spread of R, G and B, over the mean of the largest
  float detail = 0;      // the mean slope of luma
  float highlight = 0;   // the brightest spot
  float bulk = 0;        // the range of luma without the darkest and the brightest twentieth, such as a logo

  float step = 0;    // the plain mean difference in colour
  float change = 0;  // the mean difference in luma that stands above grain
  float motion = 0;  // the same once a change of exposure is taken out
  float motion_x = 0.5F;
  float motion_y = 0.5F;
  Drift drift;
  float subject = 0;  // the mean difference that is left when the camera's movement is taken out too
  Drift camera;       // that movement, in which no subject has a part

  Tiles tiles = {};

  // 0 for a black frame, 1 for one with anything to see.
  float presence() const;
  // 0 for a blue cast, 0.5 for none, 1 for an orange one.
  double warmth() const;
};

FrameMeasure measure_frame(const Thumbnail* before, const Thumbnail& thumbnail);
// All but `subject` and `camera`, which are found with the film's Stirs.
std::vector<FrameMeasure> measure_frames(const FrameStore& store, int frames, const HeadStart& early,
                                         const Watch& watch);

}  // namespace sonoreel
