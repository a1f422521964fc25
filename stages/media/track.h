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
  // Call this again once the encoder is drained, since some finish their headers only then.
  void describe(const AVCodecContext& encoder);
  const AVCodecParameters& parameters() const { return *parameters_; }
  AVRational time_base() const { return time_base_; }

  void append(const AVPacket& packet);

  class Reader {
   public:
    explicit Reader(const Track& track) : track_(&track) {}
    // False at the end.
    bool read(AVPacket& packet);

   private:
    const Track* track_;
    size_t page_ = 0;
    int64_t offset_ = 0;  // in the spool
    std::vector<std::byte> bytes_;
    size_t done_ = 0;
  };

 private:
  av::Owned<AVCodecParameters> parameters_ = av::own(avcodec_parameters_alloc());
  AVRational time_base_{};
  Spool spool_ = Spool::create();
  int64_t spooled_ = 0;
  // Packets go to the disk a page at a time.
  std::vector<size_t> page_sizes_;
  std::vector<std::byte> last_page_;
};

}  // namespace sonoreel
