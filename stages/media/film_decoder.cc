#include "stages/media/film_decoder.h"

extern "C" {
#include <libavutil/cpu.h>
#include <libavutil/parseutils.h>
}

#include <algorithm>

#include "stages/base/limits.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

static_assert(PictureTiming::kUnknown == AV_NOPTS_VALUE);

void decode_as_draft(AVCodecContext& decoder) {
  av::keep_packet_numbers(decoder);
  const bool safe = decoder.codec_id == AV_CODEC_ID_H264 || decoder.codec_id == AV_CODEC_ID_HEVC;
  if (safe && std::min(decoder.width, decoder.height) > 720) decoder.skip_loop_filter = AVDISCARD_ALL;
}

// FFmpeg's own VP8 and VP9 decoders pass over the alpha that WebM carries beside the picture.
const char* decoder_for_alpha(const AVStream& stream) {
  if (av::tag(stream.metadata, "alpha_mode") != "1") return nullptr;
  const AVCodecID codec = stream.codecpar->codec_id;
  return codec == AV_CODEC_ID_VP8 ? "libvpx" : codec == AV_CODEC_ID_VP9 ? "libvpx-vp9" : nullptr;
}

}  // namespace

FilmDecoder::FilmDecoder(const Film& film, const Options& options, const Watch& watch)
    : watch_(watch), demuxer_(film.path, film.headers.get()), stream_(*demuxer_.picture()) {
  demuxer_.keep_only({&stream_.index, 1});
  // Frame threads wait for each other, so it takes several to each core to keep it busy. That is only fair when
  // the whole machine is ours, and large frames get fewer, since each thread holds frames of its own. So do
  // frames that stand alone, as in ProRes.
  const AVCodecDescriptor* codec = avcodec_descriptor_get(stream_.codecpar->codec_id);
  const bool is_intra = codec != nullptr && (codec->props & AV_CODEC_PROP_INTRA_ONLY) != 0;
  const int per_core = options.threads < av_cpu_count() || options.threads == 1 ? 1
                       : is_intra || film.width * film.height > 3'000'000       ? 2
                                                                                : 4;
  const int threads = std::min(options.threads * per_core, 16);
  decoder_ = av::open_decoder(*stream_.codecpar, stream_.time_base, threads,
                              options.draft ? decode_as_draft : av::keep_packet_numbers, decoder_for_alpha(stream_));
  if (!decoder_) throw Error("{}: FFmpeg cannot decode its picture (codec {}); export it again", film.path, film.codec);
  const Ratio rate = film.labels.frame_rate;
  nominal_length_ = std::max<int64_t>(1, av_rescale(rate.den, stream_.time_base.den, rate.num * stream_.time_base.num));
}

void FilmDecoder::feed() {
  watch_.stop_if_cancelled();
  drained_ = !demuxer_.read(*packet_);
  if (!drained_) {
    av::number_packet(*packet_, std::ssize(packets_));
    packets_.push_back({packet_->pts, packet_->dts});
    expected_.push_back((packet_->flags & AV_PKT_FLAG_DISCARD) == 0);
    if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0) faults_.push_back(packet_->pts);
    size_t size = 0;
    if (const uint8_t* data = av_packet_get_side_data(packet_.get(), AV_PKT_DATA_NEW_EXTRADATA, &size)) {
      const std::span setup(stream_.codecpar->extradata, stream_.codecpar->extradata_size);
      changes_setup_ = changes_setup_ || (!setup.empty() && !std::ranges::equal(std::span(data, size), setup));
    }
    if (packet_->size == 0) return;  // would be taken for the end
  }
  const bool sound = av::decode(*decoder_, drained_ ? nullptr : packet_.get(), *scratch_, [&](AVFrame& frame) {
    const int64_t time = frame.best_effort_timestamp;
    if (frame.decode_error_flags != 0 || (frame.flags & AV_FRAME_FLAG_CORRUPT) != 0) faults_.push_back(time);
    pending_.push_back({av::own(av_frame_alloc()), time});
    av_frame_move_ref(pending_.back().frame.get(), &frame);
  });
  // With frame threads an error arrives some packets late, so it is put at the latest frame that came out.
  if (!sound && (origin_ != AV_NOPTS_VALUE || !pending_.empty()))
    faults_.push_back(pending_.empty() ? now_ : pending_.back().time);
}

int64_t FilmDecoder::length_of(const AVFrame& frame) const {
  const int64_t stated = av::duration(frame);
  // In AVI every frame is said to last one tick, and empty packets fill the rest.
  if (shortest_length_ > 0 && std::string_view(demuxer_.format().iformat->name) == "avi") return shortest_length_;
  if (stated > 1 || (stated == 1 && nominal_length_ < 100)) return stated;
  return last_length_ > 0 ? last_length_ : nominal_length_;
}

// When the frame after pending_[0] starts.
int64_t FilmDecoder::settle_next_time() {
  const int64_t guess = now_ + length_of(*pending_[0].frame);
  if (pending_.size() < 2 || pending_[1].time == AV_NOPTS_VALUE) return guess;
  const int64_t next = pending_[1].time + shift_;
  const bool after_known = pending_.size() > 2 && pending_[2].time != AV_NOPTS_VALUE;
  const int64_t after = after_known ? pending_[2].time + shift_ : next;
  if (next > now_ && (after >= next || after <= now_)) return next;
  // One timestamp out of line goes between its neighbours.
  if (after > now_ + 1) return std::min(guess, after - 1);
  // All that follow have gone back too: by a little, they will catch up; by a lot, the clock has started again.
  if (seconds(now_) - seconds(next) < 0.5) return now_ + 1;
  shift_ += guess - next;
  return guess;
}

bool FilmDecoder::read(Frame& frame) {
  while (!drained_ && pending_.size() < 3) feed();
  if (pending_.empty()) {
    if (origin_ != AV_NOPTS_VALUE) return false;
    throw Error("{}: not one frame can be decoded; the file is damaged, cut short or past the limit on frame size",
                demuxer_.path());
  }
  if (origin_ == AV_NOPTS_VALUE) origin_ = now_ = pending_[0].time != AV_NOPTS_VALUE ? pending_[0].time : 0;
  const int64_t next = settle_next_time();
  if (seconds(next) > limits::kFilmSeconds) {
    throw Error("{}: its length is past the limit of {} hours; score it in parts", demuxer_.path(), limits::kFilmHours);
  }
  const int64_t number = av::packet_number(*pending_[0].frame);
  if (number >= 0 && number < std::ssize(packets_) && packets_[number].shown_at == AV_NOPTS_VALUE)
    packets_[number].shown_at = now_;
  frame.take(*pending_[0].frame, stream_);
  frame.start = now_ - origin_;
  frame.end = next - origin_;
  last_length_ = next - now_;
  shortest_length_ = shortest_length_ > 0 ? std::min(shortest_length_, last_length_) : last_length_;
  now_ = next;
  pending_.pop_front();
  return true;
}

double FilmDecoder::seconds(int64_t stream_time) const {
  return (static_cast<double>(stream_time) - static_cast<double>(origin_)) * av_q2d(stream_.time_base);
}

PictureTiming FilmDecoder::timing() const {
  PictureTiming timing{tick(), {origin_ * tick().num, tick().den}, now_ - origin_, packets_};
  for (auto& packet : timing.packets) {
    for (int64_t* time : {&packet.pts, &packet.dts, &packet.shown_at})
      *time = *time == AV_NOPTS_VALUE ? *time : av_sat_sub64(*time, origin_);
  }
  timing.obstacle = obstacle_to_copying();
  timing.repair();
  return timing;
}

std::string FilmDecoder::obstacle_to_copying() const {
  if (changes_setup_) return "is joined from parts that were encoded differently";
  // Packets that an edit list hides can be hidden again only at the two ends.
  for (size_t i = 0; i < packets_.size(); ++i) {
    if (!expected_[i] && packets_[i].pts >= origin_ && packets_[i].pts < now_ - last_length_)
      return "has an edit list that hides frames in its middle";
  }
  return "";
}

std::vector<std::string> FilmDecoder::damage() const {
  const double length = seconds(now_);
  std::vector<double> times;
  for (const int64_t fault : faults_) {
    if (fault != AV_NOPTS_VALUE) times.push_back(std::clamp(seconds(fault), 0.0, length));
  }
  // Some healthy packets show nothing, such as second fields, so lost frames count only beside a reported fault.
  for (size_t i = 0; i < packets_.size() && !faults_.empty(); ++i) {
    const auto& packet = packets_[i];
    const bool lost = expected_[i] && packet.shown_at == AV_NOPTS_VALUE && packet.pts != AV_NOPTS_VALUE;
    if (lost && packet.pts >= origin_ && packet.pts < now_) times.push_back(seconds(packet.pts));
  }
  std::ranges::sort(times);

  constexpr size_t kMostWarnings = 10;
  std::vector<std::string> warnings;
  for (size_t first = 0, last = 0; first < times.size(); first = ++last) {
    while (last + 1 < times.size() && (times[last + 1] - times[last] < 1 || warnings.size() + 1 == kMostWarnings))
      ++last;
    const std::string when = times[last] > times[first]
                                 ? fmt::format("from {} to {}", clock_time(times[first]), clock_time(times[last]))
                                 : "at " + clock_time(times[first]);
    warnings.push_back(fmt::format("the picture is damaged {}; the score plays through it", when));
  }
  if (warnings.empty() && !faults_.empty())
    warnings.emplace_back("the picture is damaged in places; the score plays through them");
  const int64_t missing = stream_.nb_frames - std::ssize(packets_);
  const bool short_of_header = missing > 0 && static_cast<double>(stream_.duration) * tick().value() > length + 0.5;
  // Matroska counts no frames, but usually has a tag that says where each track ends.
  int64_t tagged_end = 0;
  av_parse_time(&tagged_end, av::tag(stream_.metadata, "DURATION").c_str(), 1);
  const bool short_of_tag = static_cast<double>(tagged_end) / 1e6 > static_cast<double>(now_) * tick().value() + 0.5;
  if (demuxer_.broke_off() || short_of_header || short_of_tag) {
    warnings.push_back(fmt::format("the file is damaged or cut short at {}; the score ends there", clock_time(length)));
  }
  return warnings;
}

}  // namespace sonoreel
