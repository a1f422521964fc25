#include "stages/media/film_writer.h"

#include <functional>
#include <map>

#include "stages/media/demuxer.h"
#include "stages/media/muxer.h"
#include "stages/media/quicktime.h"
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
  FilmWriter(const Destination& destination, const FilmParts& parts)
      : destination_(destination),
        parts_(parts),
        muxer_(parts.container, destination, parts.score->parameters().sample_rate) {
    if (parts.film.kind == Film::Kind::kFilm) source_.emplace(parts.film.path, parts.film.headers.get());
    AVStream& picture = parts.new_picture ? add_track(*parts.new_picture, 0) : add_copied_picture();
    picture.disposition = AV_DISPOSITION_DEFAULT;
    if (const auto& timecode = parts.film.labels.first) {
      av_dict_set(&picture.metadata, "timecode", timecode->text().c_str(), 0);
      picture.avg_frame_rate = av_d2q(parts.film.labels.frame_rate.value(), 1 << 20);
    }

    const AVCodecParameters& sound = parts.score->parameters();
    AVStream& score = add_track(*parts.score, av::delay_for_muxer(sound));
    score.disposition = AV_DISPOSITION_DEFAULT;
    // FFmpeg 5 still calls FLAC in MP4 experimental. Only the preview asks for it.
    if (sound.codec_id == AV_CODEC_ID_FLAC && is_quicktime())
      muxer_.format().strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
    av_dict_set(&score.metadata, is_quicktime() ? "handler_name" : "title", "Score", 0);
    if (!parts.cargo.empty()) add_cargo();
    if (source_) copy_tags_and_chapters();
  }

  void write(Watch& watch) {
    muxer_.start();
    for (Lane& lane : lanes_) lane.advance();
    const double length = static_cast<double>(parts_.timing.end) * parts_.timing.tick.value();
    for (;;) {
      watch.stop_if_cancelled();
      Lane& lane = *std::ranges::min_element(lanes_, {}, &Lane::time);
      if (lane.route.stream == nullptr) break;
      if (length > 0) watch.progress("write", unit(lane.time / length));
      muxer_.write(*lane.route.stream, *lane.packet, lane.route.time_base);
      lane.advance();
    }
    muxer_.finish();
    if (is_quicktime() && !parts_.new_picture) {
      const auto& [num, den] = parts_.timing.tick;
      set_picture_edit(destination_, {std::max<int64_t>(0, -first_dts_) * num, den}, {parts_.timing.end * num, den});
      if (source_->is_quicktime()) restore_picture_tags(destination_, parts_.film.path, source_->picture()->id);
    }
  }

 private:
  bool is_quicktime() const { return parts_.container == Container::kMp4 || parts_.container == Container::kMov; }

  AVStream& add_track(const Track& track, int64_t delay) {
    AVStream& stream = muxer_.add(track.parameters(), track.time_base());
    lanes_.push_back({[&track, &stream, delay, position = int64_t{0}](AVPacket& packet) mutable -> Lane::Route {
      if (!track.read(position, packet)) return {};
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
    const auto& times = parts_.timing.packets;
    const auto shown = [](const auto& packet) { return packet.shown_at != PictureTiming::kUnknown; };
    const size_t first_shown = std::ranges::find_if(times, shown) - times.begin();
    // What comes after the last shown frame is needed by none.
    size_t needed = times.size();
    while (first_shown < times.size() && !shown(times[needed - 1]) && times[needed - 1].pts >= parts_.timing.end)
      --needed;
    lanes_.push_back({[this, &from, &stream, &times, first_shown, needed,
                       next = size_t{0}](AVPacket& packet) mutable -> Lane::Route {
      while (next < needed && source_->read(packet)) {
        const auto& time = times[next++];
        // A recording that starts inside a group of pictures opens with packets that nothing can decode.
        if (first_dts_ == AV_NOPTS_VALUE && next <= first_shown && (packet.flags & AV_PKT_FLAG_KEY) == 0) continue;
        if (packet.size == 0) continue;
        if (first_dts_ == AV_NOPTS_VALUE) first_dts_ = time.dts;
        packet.pts = time.pts;
        packet.dts = time.dts;
        if (next == needed && is_quicktime()) packet.duration = std::max(packet.duration, parts_.timing.end - time.pts);
        packet.flags &= ~AV_PKT_FLAG_DISCARD;
        return {&stream, from.time_base};
      }
      return {};
    }});
    return stream;
  }

  void add_cargo() {
    cargo_.emplace(parts_.film.path);
    cargo_->keep_only(parts_.cargo);
    std::map<int, const AVStream*> routes;
    for (const int index : parts_.cargo) {
      const AVStream& from = *cargo_->streams()[index];
      const bool cover = (from.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
      if (cover && !is_quicktime()) {
        attach_cover(from);
        continue;
      }
      AVStream& stream = muxer_.add_copy_of(from);
      if (from.codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE) stream.disposition &= ~AV_DISPOSITION_DEFAULT;
      av_dict_set(&stream.metadata, "timecode", nullptr, 0);
      routes[index] = &stream;
    }
    lanes_.push_back({[this, routes](AVPacket& packet) -> Lane::Route {
      while (cargo_->read(packet)) {
        const auto route = routes.find(packet.stream_index);
        if (route == routes.end()) continue;
        const AVRational time_base = cargo_->streams()[packet.stream_index]->time_base;
        for (int64_t* time : {&packet.pts, &packet.dts}) *time -= *time == AV_NOPTS_VALUE ? 0 : origin_in(time_base);
        packet.flags &= ~AV_PKT_FLAG_DISCARD;
        return {route->second, time_base};
      }
      return {};
    }});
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

  int64_t origin_in(AVRational time_base) const {
    return av_rescale_q(parts_.timing.origin, source_->picture()->time_base, time_base);
  }

  void copy_tags_and_chapters() {
    const AVFormatContext& from = source_->format();
    AVFormatContext& to = muxer_.format();
    av_dict_copy(&to.metadata, from.metadata, 0);
    for (const char* stale : {"major_brand", "minor_version", "compatible_brands", "encoder", "duration", "timecode"}) {
      av_dict_set(&to.metadata, stale, nullptr, 0);
    }
    for (const AVChapter* chapter : std::span(from.chapters, from.nb_chapters)) {
      const int64_t origin = origin_in(chapter->time_base);
      if (chapter->end < origin) continue;
      auto* copy = static_cast<AVChapter*>(av_mallocz(sizeof(AVChapter)));
      int chapters = static_cast<int>(to.nb_chapters);
      if (copy == nullptr || av_dynarray_add_nofree(&to.chapters, &chapters, copy) < 0) throw std::bad_alloc();
      to.nb_chapters = chapters;
      *copy = {chapter->id, chapter->time_base, std::max<int64_t>(chapter->start - origin, 0), chapter->end - origin,
               nullptr};
      av_dict_copy(&copy->metadata, chapter->metadata, 0);
    }
  }

  const Destination& destination_;
  const FilmParts& parts_;
  Muxer muxer_;
  std::optional<Demuxer> source_;
  std::optional<Demuxer> cargo_;
  std::vector<Lane> lanes_;
  int64_t first_dts_ = AV_NOPTS_VALUE;
};

}  // namespace

void write_film(const Destination& destination, const FilmParts& parts, Watch& watch) {
  FilmWriter(destination, parts).write(watch);
}

}  // namespace sonoreel
