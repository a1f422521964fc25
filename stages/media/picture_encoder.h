#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "stages/base/clock.h"

namespace sonoreel {

class Track;

// Encodes upright RGB frames as a new 8-bit BT.709 picture stream.
class PictureEncoder {
 public:
  struct Format {
    int width = 0;  // both even
    int height = 0;
    Ratio frame_rate{25, 1};
    bool for_webm = false;  // VP9; otherwise H.264
    bool proxy = false;     // quick to make and to seek in
    int threads = 1;
  };

  PictureEncoder(const Format& format, int ticks_per_second);
  ~PictureEncoder();

  // Three bytes a pixel, top row first.
  void add(std::span<const uint8_t> rgb, int64_t start, int64_t end);
  std::shared_ptr<const Track> finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// A still as a PNG file's bytes. `samples` holds 1 or 3 channels of 8 bits, or of 16 with the high byte first.
std::string encode_png(std::span<const uint8_t> samples, int width, int height, int channels, int bits);

}  // namespace sonoreel
