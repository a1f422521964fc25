#include "stages/media/sound_decoder.h"

#include <algorithm>
#include <utility>

#include "stages/base/limits.h"

namespace sonoreel {

SoundDecoder::SoundDecoder(const Demuxer& probed, int stream, std::optional<double> origin, const Watch& watch)
    : watch_(watch),
      demuxer_(probed.path(), &probed),
      stream_(*demuxer_.streams()[stream]),
      origin_(origin),
      decoder_(av::open_decoder(*stream_.codecpar, stream_.time_base, 1)),
      drained_(!decoder_) {
  demuxer_.keep_only({&stream, 1});
}

void SoundDecoder::feed() {
  watch_.stop_if_cancelled();
  drained_ = !demuxer_.read(*packet_);
  if (!drained_ && packet_->size == 0) return;  // would be taken for the end
  av::decode(*decoder_, drained_ ? nullptr : packet_.get(), *current_, [&](AVFrame& frame) {
    if (frame.sample_rate <= 0 || frame.ch_layout.nb_channels <= 0 || frame.nb_samples <= 0) return;
    std::optional<double> time;
    if (frame.best_effort_timestamp != AV_NOPTS_VALUE)
      time = static_cast<double>(frame.best_effort_timestamp) * av_q2d(stream_.time_base);
    steadier_.add(time, 1.0 * frame.nb_samples / frame.sample_rate);
    av_frame_move_ref(ahead_.emplace_back(av::own(av_frame_alloc())).get(), &frame);
  });
}

const AVFrame* SoundDecoder::read(double stretch) {
  while (!drained_ && !steadier_.is_ready()) feed();
  if (ahead_.empty()) return nullptr;
  verdict_ = steadier_.next(stretch);
  if (!std::exchange(started_, true)) verdict_.jump -= origin_.value_or(verdict_.jump);
  verdict_.jump = std::clamp(verdict_.jump, -limits::kFilmSeconds, limits::kFilmSeconds);
  current_ = std::move(ahead_.front());
  ahead_.pop_front();
  return current_.get();
}

}  // namespace sonoreel
