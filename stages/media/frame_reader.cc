#include "stages/media/frame_reader.h"

#include "stages/base/numbers.h"
#include "stages/media/film_decoder.h"

namespace sonoreel {
namespace {

// A still, or a folder with a file to each frame.
class ImageReader : public FrameReader {
 public:
  ImageReader(const Film& film, const Watch& watch) : film_(film), watch_(watch) {}

  Ratio tick() const override {
    if (film_.kind == Film::Kind::kStill) return Ratio::near(film_.stated_duration.value_or(1));
    return {film_.labels.frame_rate.den, film_.labels.frame_rate.num};
  }

  bool read(Frame& frame) override {
    if (next_ == 0) find_next();
    if (!ahead_) return false;
    frame.take(*decoded_, *ahead_->picture());
    frame.start = shown_until_;
    frame.end = shown_until_ = find_next();
    return true;
  }

  double progress() const override { return 1.0 * next_ / count(film_.files); }
  std::vector<std::string> damage() const override { return damage_; }

 private:
  // Decodes the next readable file and returns its index, or the number of files.
  int find_next() {
    while (next_ < count(film_.files)) {
      watch_.stop_if_cancelled();
      try {
        decode(film_.files[next_++]);
        return next_ - 1;
      } catch (const Error& error) {
        if (next_ == 1) throw;
        damage_.push_back(fmt::format("the frame at {} is damaged, and the one before it is held ({})",
                                      clock_time((next_ - 1) * tick().value()), error.what()));
      }
    }
    ahead_.reset();
    return next_;
  }

  void decode(const std::string& path) {
    ahead_ = std::make_unique<Demuxer>(path);
    const AVStream* stream = ahead_->picture();
    const auto decoder = stream != nullptr ? av::open_decoder(*stream->codecpar, stream->time_base, 1) : nullptr;
    av_frame_unref(decoded_.get());
    if (decoder) {
      const auto packet = av::own(av_packet_alloc());
      const auto frame = av::own(av_frame_alloc());
      const auto keep = [&](AVFrame& ready) {
        if (decoded_->width == 0) av_frame_move_ref(decoded_.get(), &ready);
      };
      ahead_->keep_only({&stream->index, 1});
      if (ahead_->read(*packet)) av::decode(*decoder, packet.get(), *frame, keep);
      av::decode(*decoder, nullptr, *frame, keep);
    }
    if (decoded_->width == 0) throw Error("{}: the image is damaged, or past the limit on frame size", path);
  }

  Film film_;
  const Watch& watch_;
  int next_ = 0;
  int shown_until_ = 0;
  std::unique_ptr<Demuxer> ahead_;
  av::Owned<AVFrame> decoded_ = av::own(av_frame_alloc());
  std::vector<std::string> damage_;
};

}  // namespace

std::unique_ptr<FrameReader> FrameReader::open(const Film& film, const Options& options, const Watch& watch) {
  if (film.kind == Film::Kind::kFilm) return std::make_unique<FilmDecoder>(film, options, watch);
  return std::make_unique<ImageReader>(film, watch);
}

}  // namespace sonoreel
