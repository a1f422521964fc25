#pragma once

#include <cstdint>
#include <string>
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
  Ratio origin;  // in seconds: the first shown frame, on the file's own clock
  int64_t end = 0;
  std::vector<Packet> packets;  // in decode order
  std::vector<int64_t> frame_starts;

  // Why the packets would not show the same picture in another file; empty if they would.
  std::string obstacle = {};

  Clock clock(int sample_rate) const;
  // Counted in whole frames, if the times are those of a steady `frame_rate` that a container has rounded.
  PictureTiming steadied(Ratio frame_rate) const;

  // Gives every packet a pts, and a dts that always rises and never passes it. Sound timestamps are left alone.
  void repair();
};

}  // namespace sonoreel
