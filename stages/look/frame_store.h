#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "stages/base/spool.h"
#include "stages/look/raster.h"

namespace sonoreel {

// Every frame of the film, shrunk and kept on disk. Whatever its shape, a frame is kept on a 16:9 grid.
class FrameStore {
 public:
  // The width at which the film is measured. These frames are always kept.
  static constexpr int kBaseWidth = 96;
  static int height_for(int width) { return (width * 9 + 15) / 16; }

  static void write(Spool& spool, int frame, const Raster& raster);

  FrameStore(const Spool& spool, int width, const Bars& bars) : spool_(spool), width_(width), bars_(bars) {}

  // The same frames from the one numbered `first`, which becomes 0.
  FrameStore(const FrameStore& whole, int first)
      : spool_(whole.spool_), width_(whole.width_), bars_(whole.bars_), first_(first) {}

  const Bars& bars() const { return bars_; }
  // Without the bars. Any thread may call these.
  Raster read(int frame) const;
  // The same, remembering the last few.
  std::shared_ptr<const Raster> frame(int index) const;

 private:
  struct Recent {
    int index = -1;
    std::shared_ptr<const Raster> raster;
  };

  const Spool& spool_;
  int width_;
  Bars bars_;
  int first_ = 0;
  mutable std::mutex mutex_;
  mutable std::array<Recent, 16> recent_;
};

// Finds letterbox and pillarbox bars: dark, flat, facing each other, and there throughout the film.
Bars find_bars(const FrameStore& whole_frames, int frames);

}  // namespace sonoreel
