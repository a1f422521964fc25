#include "stages/media/container.h"

#include <filesystem>

#include "stages/base/text.h"
#include "stages/media/demuxer.h"
#include "stages/media/muxer.h"
#include "stages/media/quicktime_reader.h"
#include "stages/media/sound_converter.h"

namespace sonoreel {
namespace {

constexpr Container kContainers[] = {Container::kMp4, Container::kMov, Container::kMkv, Container::kWebm};

bool is_matroska(Container container) { return container == Container::kMkv || container == Container::kWebm; }
bool is_cover(const AVStream& stream) { return (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0; }

bool accepts(Container container, const AVStream& stream, const Demuxer& demuxer) {
  const AVCodecID codec = stream.codecpar->codec_id;
  const AVMediaType type = stream.codecpar->codec_type;
  if (is_cover(stream)) return container == Container::kMp4 || container == Container::kMkv;
  if (type == AVMEDIA_TYPE_ATTACHMENT) return container == Container::kMkv;
  // Other data tracks would be written, but without the headers that make them readable.
  if (type == AVMEDIA_TYPE_DATA)
    return !is_matroska(container) && stream.codecpar->codec_tag == MKTAG('g', 'p', 'm', 'd');
  // The muxers write these under borrowed tags, in files that few programs can play.
  if (codec == AV_CODEC_ID_NONE || codec == AV_CODEC_ID_GIF || codec == AV_CODEC_ID_APNG) return false;
  // FFmpeg 7 writes PCM into an MP4, in a form that few programs read.
  if (container == Container::kMp4 && type == AVMEDIA_TYPE_AUDIO && av_get_exact_bits_per_sample(codec) > 0)
    return false;
  // FFmpeg's list for MOV lacks some codecs that MOVs are made with, such as CineForm.
  if (type == AVMEDIA_TYPE_VIDEO && container == Container::kMov && !demuxer.is_quicktime() &&
      avformat_query_codec(av_guess_format("mov", nullptr, nullptr), codec, 0) != 1)
    return false;
  if (codec == AV_CODEC_ID_RAWVIDEO && container == Container::kMov && stream.codecpar->format != AV_PIX_FMT_UYVY422 &&
      stream.codecpar->format != AV_PIX_FMT_RGB24)
    return false;
  try {
    Muxer trial(container, {"/dev/null", "trial"}, 48000);
    trial.add_copy_of(stream);
    trial.start();
    return true;
  } catch (const Error&) {
    return false;
  }
}

// How a stream of the film gets into a container: as it is, in another codec, or not at all.
std::optional<Cargo::Stream> way_into(Container container, const AVStream& stream, const Demuxer& demuxer) {
  const bool sound = stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
  const bool converts = sound && lossless_codec(stream, container);
  // A QuickTime file counts PCM's time in samples, so gaps from elsewhere have to be filled. And a track that is pieced
  // together by its index is whole only once it is decoded.
  const bool has_gaps =
      !is_matroska(container) && !demuxer.is_quicktime() && av_get_exact_bits_per_sample(stream.codecpar->codec_id) > 0;
  const bool pieced = sound && demuxer.is_quicktime() && describe_quicktime_track(demuxer.path(), stream.id).is_pieced;
  if (!pieced && !(has_gaps && converts) && accepts(container, stream, demuxer)) return {{stream.index, false}};
  if (converts) return {{stream.index, true}};
  return {};
}

bool is_turned(const AVStream& stream) {
  const int32_t* matrix = av::display_matrix(stream);
  return matrix != nullptr && (matrix[0] <= 0 || matrix[4] <= 0);
}

bool hides_frames(AVStream& stream) {
  for (int i = 0; i < avformat_index_get_entries_count(&stream); ++i) {
    if ((avformat_index_get_entry(&stream, i)->flags & AVINDEX_DISCARD_FRAME) != 0) return true;
  }
  return false;
}

std::string obstacle(const Demuxer& demuxer, Container container) {
  AVStream& picture = *demuxer.picture();
  if (!accepts(container, picture, demuxer))
    return fmt::format("cannot hold {} video", avcodec_get_name(picture.codecpar->codec_id));
  if (is_matroska(container) && is_turned(picture)) return "would lose the picture's rotation";
  if (is_matroska(container) && hides_frames(picture)) return "would show frames that the film's edit list hides";
  // FFmpeg writes these into no MOV, but from a source of the same family they are copied afterwards.
  if (container == Container::kMov && !demuxer.is_quicktime()) {
    if (av::side_data(picture, AV_PKT_DATA_DOVI_CONF) != nullptr) return "would lose the picture's Dolby Vision tags";
    if (av::side_data(picture, AV_PKT_DATA_SPHERICAL) != nullptr) return "would lose the picture's 360° projection";
  }
  return "";
}

// Tracks that the muxer builds again from the timecode tag and from the chapters.
bool is_rebuilt(const AVStream& stream, const Demuxer& demuxer) {
  const uint32_t tag = stream.codecpar->codec_tag;
  const bool data = stream.codecpar->codec_type == AVMEDIA_TYPE_DATA;
  const bool titles = tag == MKTAG('t', 'e', 'x', 't') || tag == MKTAG('t', 'x', '3', 'g');
  return data && (tag == MKTAG('t', 'm', 'c', 'd') || (titles && demuxer.format().nb_chapters > 0));
}

std::string describe(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  const char* type = is_cover(stream) ? "cover art" : av_get_media_type_string(codec.codec_type);
  char tag[AV_FOURCC_MAX_STRING_SIZE] = {};
  const bool named = codec.codec_id != AV_CODEC_ID_NONE && codec.codec_id != AV_CODEC_ID_BIN_DATA;
  return fmt::format("stream {} ({}, {})", stream.index, type != nullptr ? type : "unknown",
                     named ? avcodec_get_name(codec.codec_id) : av_fourcc_make_string(tag, codec.codec_tag));
}

}  // namespace

std::optional<Container> container_for(const std::string& extension) {
  if (extension == ".m4v") return Container::kMp4;
  for (const Container container : kContainers) {
    if (extension == extension_of(container)) return container;
  }
  return {};
}

std::string extension_of(Container container) { return fmt::format(".{}", lower(name_of(container))); }

std::string name_of(Container container) {
  return std::array{"MP4", "MOV", "MKV", "WebM"}[static_cast<int>(container)];
}

// MOV takes neither FLAC nor Opus, and editors prefer PCM. Matroska cannot record AAC's priming, which would be late.
SoundCodec sound_codec_for(Container container) {
  return std::array{SoundCodec::kAac, SoundCodec::kPcm, SoundCodec::kFlac,
                    SoundCodec::kOpus}[static_cast<int>(container)];
}

std::string obstacle_to_copying(const Film& film, Container container) { return obstacle(*film.headers, container); }

bool can_be_copied(const Film& film) {
  return film.kind == Film::Kind::kFilm &&
         std::ranges::any_of(kContainers, [&](Container c) { return obstacle(*film.headers, c).empty(); });
}

Container default_container(const Film& film, bool encodes_picture, bool keep_sound) {
  const Demuxer& demuxer = *film.headers;
  std::vector<Container> choices(std::begin(kContainers), std::end(kContainers));
  const auto own = container_for(lower(std::filesystem::path(film.path).extension().string()));
  if (own) choices.insert(choices.begin(), *own);
  const bool copies = !encodes_picture && can_be_copied(film);
  if (copies) std::erase_if(choices, [&](Container container) { return !obstacle(demuxer, container).empty(); });
  // The first that loses the fewest sound tracks, and of those, has to convert the fewest.
  return std::ranges::min(choices, {}, [&](Container container) {
    std::pair<int, int> cost;
    for (const AVStream* stream : demuxer.streams()) {
      if (!keep_sound || stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) continue;
      cost.first += way_into(container, *stream, demuxer) ? 0 : 1;
      cost.second += accepts(container, *stream, demuxer) ? 0 : 1;
    }
    return cost;
  });
}

Cargo choose_cargo(const Film& film, Container container, bool keep_sound) {
  Cargo cargo;
  if (film.kind != Film::Kind::kFilm) return cargo;
  const Demuxer& demuxer = *film.headers;
  for (const AVStream* stream : demuxer.streams()) {
    const bool sound = stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    if (stream == demuxer.picture() || is_rebuilt(*stream, demuxer) || (sound && !keep_sound)) continue;
    if (const auto way = way_into(container, *stream, demuxer)) {
      cargo.streams.push_back(*way);
      continue;
    }
    const auto* other = std::ranges::find_if(
        kContainers, [&](Container c) { return way_into(c, *stream, demuxer) && obstacle(demuxer, c).empty(); });
    const std::string loss = fmt::format("{} cannot carry {}", name_of(container), describe(*stream));
    if (other == std::end(kContainers)) {
      cargo.left.push_back(loss + ", so it is left out");
    } else if (sound) {
      throw UsageError("{}: {}; write a {} to keep it, or use --original mix", film.path, loss, extension_of(*other));
    } else {
      cargo.left.push_back(fmt::format("{}, so it is left out; a {} would keep it", loss, extension_of(*other)));
    }
  }
  return cargo;
}

}  // namespace sonoreel
