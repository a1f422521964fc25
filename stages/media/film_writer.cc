#include "stages/media/film_writer.h"

#include <functional>
#include <map>

#include "stages/media/demuxer.h"
#include "stages/media/labels.h"
#include "stages/media/muxer.h"
#include "stages/media/quicktime.h"
#include "stages/media/sound_converter.h"
#include "stages/media/track.h"

namespace sonoreel {
namespace {

// One source of packets. The film is written by always taking from the lane that is furthest behind.
struct Lane {
  struct Route {
    const AVStream* stream = nullptr;  // null at the end
    AVRational time_base{};
  };

  std::function<Route(AVPacket&)> read;
  av::Owned<AVPacket> packet = av::own(av_packet_alloc());
  Route route = {};
  double time = -INFINITY;

  void advance() {
    route = read(*packet);
    if (route.stream == nullptr) {
      time = INFINITY;
    } else if (packet->dts != AV_NOPTS_VALUE) {
      time = static_cast<double>(packet->dts) * av_q2d(route.time_base);
    }
  }
};

class FilmWriter {
 public:
  FilmWriter(const Destination& destination, const FilmParts& parts, Watch& watch)
      : destination_(destination),
        parts_(parts),
        watch_(watch),
        timing_(parts.timing.steadied(parts.film.labels.frame_rate)),
        muxer_(parts.container, destination, parts.score ? parts.score->parameters().sample_rate : 48000) {
    if (parts.film.kind == Film::Kind::kFilm) source_.emplace(parts.film.path, parts.film.headers.get());
    AVStream& picture = parts.new_picture ? add_track(*parts.new_picture, 0) : add_copied_picture();
    picture.disposition = AV_DISPOSITION_DEFAULT;

    if (parts.score) add_score();

    add_cargo();
    if (source_) copy_labels(*source_, parts, muxer_.format(), watch);
  }

  void write() {
    muxer_.start();
    for (Lane& lane : lanes_) lane.advance();
    const double length = static_cast<double>(timing_.end) * timing_.tick.value();
    for (;;) {
      watch_.stop_if_cancelled();
      Lane& lane = *std::ranges::min_element(lanes_, {}, &Lane::time);
      if (lane.route.stream == nullptr) break;
      if (length > 0) watch_.progress("write", unit(lane.time / length));
      if (lane.route.stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
          (lane.packet->flags & AV_PKT_FLAG_DISCARD) == 0) {
        sound_start_ = std::min(sound_start_, lane.time);
      }
      lane.packet->flags &= ~AV_PKT_FLAG_DISCARD;
      muxer_.write(*lane.route.stream, *lane.packet, lane.route.time_base);
      lane.advance();
    }
    muxer_.finish();
    if (is_quicktime() && source_) mend_quicktime();
  }

 private:
  bool is_quicktime() const { return parts_.container == Container::kMp4 || parts_.container == Container::kMov; }

  void add_score() {
    const AVCodecParameters& sound = parts_.score->parameters();
    AVStream& score = add_track(*parts_.score, av::delay_for_muxer(sound));
    score.disposition = AV_DISPOSITION_DEFAULT;
    // FFmpeg 5 still calls FLAC in MP4 experimental. Only the preview asks for it.
    if (sound.codec_id == AV_CODEC_ID_FLAC && is_quicktime())
      muxer_.format().strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
    av_dict_set(&score.metadata, is_quicktime() ? "handler_name" : "title", "Score", 0);
    if (!parts_.language.empty()) av_dict_set(&score.metadata, "language", parts_.language.c_str(), 0);
  }

  void mend_quicktime() {
    if (!parts_.new_picture) {
      const auto& [num, den] = timing_.tick;
      set_picture_edit(destination_, {std::max<int64_t>(0, -first_dts_) * num, den}, {timing_.end * num, den});
      const AVStream& picture = *source_->picture();
      QuickTimeTrack track =
          source_->is_quicktime() ? describe_quicktime_track(source_->path(), picture.id) : QuickTimeTrack();
      // Dolby Vision's profile 5 has no ordinary picture, and says so by its format. The third byte is the profile.
      const uint8_t* dolby = av::side_data(picture, AV_PKT_DATA_DOVI_CONF);
      if (track.format.empty() && dolby != nullptr && dolby[2] == 5) track.format = "dvh1";
      restore_picture_tags(destination_, track);
    }
    restore_labels(*source_, muxer_.format(), destination_, watch_);
    // More than a codec's priming.
    if (sound_start_ < -0.15) {
      watch_.warn(
          fmt::format("{}: its sound starts {:.1f} s before its picture, and {} plays from the picture's start; an "
                      ".mkv plays all of it",
                      source_->path(), -sound_start_, name_of(parts_.container)));
    }
  }

  AVStream& add_track(const Track& track, int64_t delay) {
    AVStream& stream = muxer_.add(track.parameters(), track.time_base());
    lanes_.push_back({[&track, &stream, delay, reader = Track::Reader(track)](AVPacket& packet) mutable -> Lane::Route {
      if (!reader.read(packet)) return {};
      packet.pts += delay;
      packet.dts += delay;
      return {&stream, track.time_base()};
    }});
    return stream;
  }

  AVStream& add_copied_picture() {
    const AVStream& from = *source_->picture();
    source_->keep_only({&from.index, 1});
    AVStream& stream = muxer_.add_copy_of(from);
    const AVRational tick{static_cast<int>(timing_.tick.num), static_cast<int>(timing_.tick.den)};
    stream.time_base = tick;
    const auto& times = timing_.packets;
    const auto shown = [](const auto& packet) { return packet.shown_at != PictureTiming::kUnknown; };
    const size_t first_shown = std::ranges::find_if(times, shown) - times.begin();
    // What comes after the last shown frame is needed by none.
    size_t needed = times.size();
    while (first_shown < times.size() && !shown(times[needed - 1]) && times[needed - 1].pts >= timing_.end) --needed;
    lanes_.push_back({[this, &from, &stream, &times, tick, first_shown, needed,
                       next = size_t{0}](AVPacket& packet) mutable -> Lane::Route {
      while (next < needed && source_->read(packet)) {
        const auto& time = times[next++];
        // A recording that starts inside a group of pictures opens with packets that nothing can decode.
        if (first_dts_ == AV_NOPTS_VALUE && next <= first_shown && (packet.flags & AV_PKT_FLAG_KEY) == 0) continue;
        if (packet.size == 0) continue;
        if (first_dts_ == AV_NOPTS_VALUE) first_dts_ = time.dts;
        packet.pts = time.pts;
        packet.dts = time.dts;
        packet.duration = av_rescale_q(packet.duration, from.time_base, tick);
        if (next == needed && is_quicktime()) packet.duration = std::max(packet.duration, timing_.end - time.pts);
        return {&stream, tick};
      }
      return {};
    }});
    return stream;
  }

  void add_cargo() {
    std::map<int, const AVStream*> routes;
    std::vector<int> copied;
    for (const auto& [index, converted] : parts_.cargo) {
      const AVStream& from = *parts_.film.headers->streams()[index];
      if ((from.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0 && !is_quicktime()) {
        attach_cover(from);
        continue;
      }
      AVStream& stream = converted ? add_converted(from) : muxer_.add_copy_of(from);
      if (from.codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE) stream.disposition &= ~AV_DISPOSITION_DEFAULT;
      av_dict_set(&stream.metadata, "timecode", nullptr, 0);
      if (!converted) routes[copied.emplace_back(index)] = &stream;
    }
    if (copied.empty()) return;

    cargo_.emplace(parts_.film.path, parts_.film.headers.get());
    cargo_->keep_only(copied);
    lanes_.push_back({[this, routes, ends = std::map<int, int64_t>()](AVPacket& packet) mutable -> Lane::Route {
      while (cargo_->read(packet)) {
        const AVStream& from = *cargo_->streams()[packet.stream_index];
        const int64_t origin =
            scale_down(2 * timing_.origin.num, from.time_base.den, timing_.origin.den * from.time_base.num);
        for (int64_t* time : {&packet.pts, &packet.dts}) *time -= *time == AV_NOPTS_VALUE ? 0 : (origin + 1) / 2;
        const bool sound = from.codecpar->codec_type == AVMEDIA_TYPE_AUDIO && packet.dts != AV_NOPTS_VALUE;
        if (!sound || is_heard(packet, ends)) return {routes.at(from.index), from.time_base};
      }
      return {};
    }});
  }

  // Not what an edit list has trimmed from a track's end, nor what overlaps where recordings were joined. `ends` has
  // how far each track has come.
  bool is_heard(const AVPacket& packet, std::map<int, int64_t>& ends) const {
    const auto end = ends.find(packet.stream_index);
    const bool hidden = (packet.flags & AV_PKT_FLAG_DISCARD) != 0;
    if (end != ends.end() && (hidden || (cargo_->is_broadcast() && packet.dts + packet.duration / 2 < end->second)))
      return false;
    if (!hidden) ends[packet.stream_index] = packet.dts + packet.duration;
    return true;
  }

  AVStream& add_converted(const AVStream& from) {
    const AVCodecID codec = lossless_codec(from, parts_.container).value();
    AVStream& stream = add_track(
        *converted_.emplace_back(convert_sound(*parts_.film.headers, from, codec, timing_.origin.value(), watch_)), 0);
    stream.disposition = from.disposition;
    av_dict_copy(&stream.metadata, from.metadata, 0);
    return stream;
  }

  // Matroska keeps cover art as an attached file.
  void attach_cover(const AVStream& cover) {
    const auto parameters = av::own(avcodec_parameters_alloc());
    const AVPacket& image = cover.attached_pic;
    parameters->codec_type = AVMEDIA_TYPE_ATTACHMENT;
    parameters->extradata = static_cast<uint8_t*>(av_memdup(image.data, image.size));
    parameters->extradata_size = parameters->extradata != nullptr ? image.size : 0;
    AVStream& stream = muxer_.add(*parameters, cover.time_base);
    const bool png = cover.codecpar->codec_id == AV_CODEC_ID_PNG;
    av_dict_set(&stream.metadata, "filename", png ? "cover.png" : "cover.jpg", 0);
    av_dict_set(&stream.metadata, "mimetype", png ? "image/png" : "image/jpeg", 0);
    av_dict_copy(&stream.metadata, cover.metadata, 0);
  }

  const Destination& destination_;
  const FilmParts& parts_;
  Watch& watch_;
  PictureTiming timing_;
  Muxer muxer_;
  std::optional<Demuxer> source_;
  std::optional<Demuxer> cargo_;
  std::vector<std::shared_ptr<const Track>> converted_;
  std::vector<Lane> lanes_;
  double sound_start_ = 0;
  int64_t first_dts_ = AV_NOPTS_VALUE;
};

}  // namespace

void write_film(const Destination& destination, const FilmParts& parts, Watch& watch) {
  FilmWriter(destination, parts, watch).write();
}

}  // namespace sonoreel
