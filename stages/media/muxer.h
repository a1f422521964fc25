// Private to stages/media.
#pragma once

#include "stages/media/container.h"
#include "stages/media/libav.h"

namespace sonoreel {

// Writes packets into a container. Add the streams, start, write, finish.
class Muxer {
 public:
  Muxer(Container container, Destination destination, int sample_rate);

  AVFormatContext& format() { return *format_; }
  AVStream& add(const AVCodecParameters& parameters, AVRational time_base);
  // With the stream's tags, disposition, rotation and HDR data.
  AVStream& add_copy_of(const AVStream& source);

  void start();
  // Takes the packet, whose times are in `time_base`.
  void write(const AVStream& stream, AVPacket& packet, AVRational time_base);
  void finish();

 private:
  Container container_;
  Destination destination_;
  int sample_rate_;
  av::Owned<AVIOContext> io_;
  av::Owned<AVFormatContext> format_;
  std::vector<int64_t> last_dts_;
};

}  // namespace sonoreel
