// Private to stages/media.
#pragma once

#include <vector>

#include "stages/base/spool.h"
#include "stages/media/libav.h"

namespace sonoreel {

using Packets = std::vector<av::Owned<AVPacket>>;

// Sends a frame (null drains) and collects the packets that are ready.
void encode(AVCodecContext& encoder, const AVFrame* frame, Packets& packets);

// An encoded stream, waiting on disk to be muxed.
class Track {
 public:
  // Call once the encoder is drained, since some finish their headers only then.
  void describe(const AVCodecContext& encoder);
  const AVCodecParameters& parameters() const { return *parameters_; }
  AVRational time_base() const { return time_base_; }

  void append(const AVPacket& packet);
  // Reads the packet at `position`, which starts at 0, and moves past it. False at the end.
  bool read(int64_t& position, AVPacket& packet) const;

 private:
  av::Owned<AVCodecParameters> parameters_ = av::own(avcodec_parameters_alloc());
  AVRational time_base_{};
  Spool spool_ = Spool::create();
  int64_t bytes_ = 0;
};

}  // namespace sonoreel
