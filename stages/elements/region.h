#pragma once

#include <functional>

#include "stages/elements/patchbay.h"
#include "stages/look/frame_store.h"
#include "stages/look/statistics.h"

namespace sonoreel {

// A box that moves over the frames. By default, the whole of the frame that is shown.
struct Region {
  std::function<Point(Sample)> centre;
  std::function<int(Sample)> frame;
  Point size{1, 1};
  const Image* mask = nullptr;
};

// A statistic of a region, for each frame. A still is read at its full size, 25 times a second.
Signal statistic_signal(Summary summary, const FrameStore& frames, Region region, Patchbay& bay);

}  // namespace sonoreel
