// Private to stages/media.
#pragma once

#include "stages/base/watch.h"
#include "stages/media/demuxer.h"
#include "stages/media/sound_steadier.h"

namespace sonoreel {

// Decodes one sound track of a file, frame by frame, with what its timestamps come to.
class SoundDecoder {
 public:
  // `origin` is the file's own time, in seconds, of time 0; by default that is where the track starts.
  SoundDecoder(const Demuxer& probed, int stream, std::optional<double> origin, const Watch& watch);

  // Null at the end, or if FFmpeg cannot decode the track. Valid until the next call. `stretch` is SoundSteadier's.
  const AVFrame* read(double stretch = 0);
  // Of the frame that was just read.
  const SoundSteadier::Verdict& verdict() const { return verdict_; }

 private:
  void feed();

  const Watch& watch_;
  Demuxer demuxer_;
  const AVStream& stream_;
  std::optional<double> origin_;
  av::Owned<AVCodecContext> decoder_;
  av::Owned<AVPacket> packet_ = av::own(av_packet_alloc());
  av::Owned<AVFrame> current_ = av::own(av_frame_alloc());
  std::deque<av::Owned<AVFrame>> ahead_;
  SoundSteadier steadier_;
  SoundSteadier::Verdict verdict_;
  bool drained_ = false;
  bool started_ = false;
};

}  // namespace sonoreel
