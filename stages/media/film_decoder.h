// Private to stages/media.
#pragma once

#include <deque>

#include "stages/media/demuxer.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {

// Decodes a film's picture stream, and makes sense of missing, repeated and stray timestamps.
class FilmDecoder : public FrameReader {
 public:
  FilmDecoder(const Film& film, const Options& options, const Watch& watch);

  Ratio tick() const override { return av::ratio(stream_.time_base); }
  bool read(Frame& frame) override;
  double progress() const override { return demuxer_.progress(); }
  PictureTiming timing() const override;
  std::vector<std::string> damage() const override;

 private:
  struct Pending {
    av::Owned<AVFrame> frame;
    int64_t time;  // on the stream's own clock, or AV_NOPTS_VALUE
  };

  void feed();
  int64_t length_of(const AVFrame& frame) const;
  int64_t settle_next_time();
  double seconds(int64_t stream_time) const;
  std::string obstacle_to_copying() const;

  const Watch& watch_;
  Demuxer demuxer_;
  const AVStream& stream_;
  av::Owned<AVCodecContext> decoder_;
  av::Owned<AVPacket> packet_ = av::own(av_packet_alloc());
  av::Owned<AVFrame> scratch_ = av::own(av_frame_alloc());
  std::deque<Pending> pending_;
  bool drained_ = false;
  bool changes_setup_ = false;

  int64_t nominal_length_;
  int64_t last_length_ = 0;
  int64_t shortest_length_ = 0;
  int64_t origin_ = AV_NOPTS_VALUE;
  int64_t now_ = 0;    // where the next frame starts, on the stream's own clock
  int64_t shift_ = 0;  // makes up for timestamps that started again
  std::vector<PictureTiming::Packet> packets_;
  std::vector<bool> expected_;  // for each packet, whether a frame should come of it
  std::vector<int64_t> faults_;
};

}  // namespace sonoreel
