#pragma once

#include <cstdint>
#include <memory>

#include "stages/media/picture.h"

struct AVFrame;
struct AVStream;

namespace sonoreel {

// A decoded frame and the time for which it is shown.
class Frame {
 public:
  Frame();
  ~Frame();

  // In the reader's ticks, from the start of the first shown frame.
  int64_t start = 0;
  int64_t end = 0;

  // Valid until the frame is reused. Converts only the rare formats that cannot be read in place.
  const Picture& picture();
  // Gives the decoder's memory back.
  void release();

  // For readers: takes over `decoded`'s data.
  void take(AVFrame& decoded, const AVStream& stream);

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace sonoreel
