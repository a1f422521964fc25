#pragma once

#include <cstdint>
#include <vector>

#include "stages/base/clock.h"

namespace sonoreel {

// When a film's frames are shown, and what decoding taught about its packets, so that they can be copied with
// timestamps that every container accepts. Times are in the stream's ticks, from the first shown frame.
struct PictureTiming {
  static constexpr int64_t kUnknown = INT64_MIN;

  struct Packet {
    int64_t pts = kUnknown;
    int64_t dts = kUnknown;
    int64_t shown_at = kUnknown;  // if a frame came of it
  };

  Ratio tick;
  int64_t origin = 0;  // the first shown frame, on the stream's own clock
  int64_t end = 0;
  std::vector<Packet> packets;  // in decode order
  std::vector<int64_t> frame_starts;

  Clock clock(int sample_rate) const;

  double origin_seconds() const { return static_cast<double>(origin) * tick.value(); }

  // Gives every packet a pts, and a dts that always rises and never passes it. Sound timestamps are left alone.
  void repair();
};

}  // namespace sonoreel
