#include "stages/media/film.h"

#include <algorithm>
#include <filesystem>

#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/media/demuxer.h"
#include "stages/media/quicktime_reader.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

bool has_extension(const std::string& path, std::string_view extensions) {
  const auto known = words(extensions);
  return std::ranges::find(known, lower(fs::path(path).extension().string())) != known.end();
}

// The last digits in a file's name.
std::optional<double> frame_number(const std::string& file) {
  std::string stem = fs::path(file).stem();
  stem.resize(stem.find_last_of("0123456789") + 1);
  return parse_number(stem.substr(stem.find_last_not_of("0123456789") + 1));
}

// A name like shot_%04d.exr.
struct Pattern {
  std::string before;
  size_t digits;  // at least
  std::string after;

  static std::optional<Pattern> in(const std::string& path) {
    const std::string name = fs::path(path).filename();
    const size_t start = name.rfind('%');
    const size_t end = name.find_first_not_of("0123456789", start + 1);
    std::error_code ignored;
    if (start == std::string::npos || end == std::string::npos || name[end] != 'd' || end > start + 3 ||
        fs::exists(fs::symlink_status(path, ignored)))
      return {};
    return {{name.substr(0, start),
             static_cast<size_t>(parse_number(name.substr(start + 1, end - start - 1)).value_or(1)),
             name.substr(end + 1)}};
  }

  bool matches(std::string_view name) const {
    if (name.size() < before.size() + digits + after.size() || !name.starts_with(before) || !name.ends_with(after))
      return false;
    const std::string_view number = name.substr(before.size(), name.size() - before.size() - after.size());
    return is_digits(number) && (number.size() == digits || number[0] != '0');
  }
};

// 29.97 and 23.976 are how people write 30000/1001 and 24000/1001.
Ratio frame_rate_of(double typed) {
  const double whole = std::round(typed * 1.001);
  const bool ntsc = typed != whole && std::abs(typed - whole / 1.001) < 0.005 && std::fmod(whole, 6) == 0;
  return ntsc ? Ratio{static_cast<int64_t>(whole) * 1000, 1001} : Ratio::near(typed);
}

Ratio nominal_rate(const AVStream& stream) {
  // The "real" rate is a common multiple of all frame times, and absurd for a variable rate.
  for (const AVRational rate : {stream.r_frame_rate, stream.avg_frame_rate}) {
    const bool fields = av_cmp_q(rate, av_mul_q(stream.avg_frame_rate, {2, 1})) == 0;
    if (rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 1000 - 1 && !fields) {
      // Matroska gives a frame's length in nanoseconds, from which FFmpeg makes 59.94 into 19001/317.
      const Ratio usual = frame_rate_of(std::round(1000 * av_q2d(rate)) / 1000);
      return usual.den == 1001 || usual.den == 1 ? usual : av::ratio(rate);
    }
  }
  return {25, 1};
}

std::optional<Timecode> first_timecode(const Demuxer& demuxer, Ratio frame_rate) {
  if (const auto label = demuxer.is_quicktime() ? quicktime_timecode(demuxer.path(), frame_rate) : std::nullopt)
    return label;
  std::vector<const AVDictionary*> places = {demuxer.picture()->metadata, demuxer.format().metadata};
  for (const AVStream* stream : demuxer.streams()) places.push_back(stream->metadata);
  for (const AVDictionary* tags : places) {
    const auto timecode = Timecode::parse(av::tag(tags, "timecode"));
    try {
      if (timecode && timecode->frame_number(frame_rate) >= 0) return timecode;
    } catch (const UsageError&) {
      // A label that does not exist at this rate is no reason to refuse the film.
    }
  }
  return {};
}

std::optional<double> duration_in_header(const Demuxer& demuxer) {
  const AVStream& stream = *demuxer.picture();
  if (stream.duration > 0) return static_cast<double>(stream.duration) * av_q2d(stream.time_base);
  if (demuxer.format().duration > 0) return static_cast<double>(demuxer.format().duration) / AV_TIME_BASE;
  return {};
}

bool browsers_play(const AVCodecParameters& codec) {
  const bool plain = codec.format == AV_PIX_FMT_YUV420P || codec.format == AV_PIX_FMT_YUVJ420P;
  const bool progressive = codec.field_order == AV_FIELD_PROGRESSIVE || codec.field_order == AV_FIELD_UNKNOWN;
  const AVCodecID id = codec.codec_id;
  return plain && progressive &&
         (id == AV_CODEC_ID_H264 || id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9 || id == AV_CODEC_ID_AV1);
}

bool is_single_gif_frame(Demuxer& demuxer) {
  if (demuxer.picture()->codecpar->codec_id != AV_CODEC_ID_GIF) return false;
  demuxer.keep_only({&demuxer.picture()->index, 1});
  const auto packet = av::own(av_packet_alloc());
  return demuxer.read(*packet) && !demuxer.read(*packet);
}

const AVStream& decodable_picture(const Demuxer& demuxer) {
  const AVStream* stream = demuxer.picture();
  if (stream == nullptr)
    throw Error("{}: the file has no picture; give a film, a still or a folder of frames", demuxer.path());
  if (avcodec_find_decoder(stream->codecpar->codec_id) == nullptr) {
    throw Error("{}: FFmpeg cannot decode its picture (codec {}); export it as H.264 or ProRes", demuxer.path(),
                avcodec_get_name(stream->codecpar->codec_id));
  }
  return *stream;
}

}  // namespace

bool is_image_name(const std::string& path) {
  return has_extension(path, ".png .jpg .jpeg .tif .tiff .bmp .webp .tga .dpx .exr .ppm .pgm .pam .jp2");
}

bool is_film_name(const std::string& path) {
  return has_extension(
      path,
      ".mp4 .m4v .mov .qt .mkv .webm .avi .ts .mts .m2ts .mpg .mpeg .m2v .vob .mxf .flv .f4v .wmv .asf .ogv "
      ".gif .apng .3gp .3g2 .dv .h264 .264 .hevc .h265 .265 .y4m .ivf .nut .mjpeg .rm .rmvb");
}

std::vector<std::string> files_of_film(const std::string& path) {
  std::error_code error;
  const auto pattern = Pattern::in(path);
  if (!pattern && !fs::is_directory(path, error)) return {path};
  const fs::path folder = pattern ? fs::path(path).parent_path() : fs::path(path);
  std::vector<std::string> files;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string name = entry.path().filename();
    if (pattern ? pattern->matches(name) : !name.starts_with('.') && is_image_name(name))
      files.push_back(folder / name);
  }
  if (error) throw Error("{}: cannot list the folder: {}", path, error.message());
  std::ranges::sort(files, natural_less);
  return files;
}

bool is_sequence(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored) || Pattern::in(path);
}

std::string plain_name(const std::string& path) {
  fs::path whole = fs::absolute(path).lexically_normal();
  if (const auto pattern = Pattern::in(path)) {
    std::string name = pattern->before.substr(0, pattern->before.find_last_not_of("._- ") + 1);
    if (!name.empty()) return name;
    whole.remove_filename();
  }
  if (!whole.has_filename()) whole = whole.parent_path();
  return is_sequence(path) ? whole.filename() : whole.stem();
}

Film Film::open(const std::string& path, const Options& options) {
  Film film;
  film.path = path;
  const bool folder = is_sequence(path);
  film.files = files_of_film(path);
  if (film.files.empty() && Pattern::in(path))
    throw Error("{}: there is no such file, and none fits it as a pattern; check the name", path);
  if (film.files.empty()) {
    throw Error("{}: the folder holds no frames (PNG, JPEG, TIFF and the like); for films, use `sonoreel batch`", path);
  }

  const auto opened = std::make_shared<Demuxer>(film.files[0]);
  film.headers = opened;
  Demuxer& demuxer = *opened;
  const AVStream& stream = decodable_picture(demuxer);
  film.codec = avcodec_get_name(stream.codecpar->codec_id);
  film.width = stream.codecpar->width;
  film.height = stream.codecpar->height;
  if (folder) {
    film.kind = Kind::kFrames;
    film.labels.frame_rate = frame_rate_of(options.frame_rate.value_or(25));
    film.stated_duration = count(film.files) / film.labels.frame_rate.value();
  } else if (demuxer.is_image() || (options.duration && is_single_gif_frame(demuxer))) {
    film.kind = Kind::kStill;
    film.stated_duration = options.duration;
  } else {
    film.labels.frame_rate = nominal_rate(stream);
    film.labels.first = first_timecode(demuxer, film.labels.frame_rate);
    film.stated_duration = duration_in_header(demuxer);
    film.changes_speed = demuxer.is_quicktime() && describe_quicktime_track(path, stream.id).changes_speed;
    film.plays_in_browsers = browsers_play(*stream.codecpar);
    for (const AVStream* other : demuxer.streams()) {
      if (other->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) continue;
      ++film.sound_tracks;
      film.languages.push_back(av::tag(other->metadata, "language"));
      film.sound_decodes = film.sound_decodes || avcodec_find_decoder(other->codecpar->codec_id) != nullptr;
    }
  }
  if (options.duration && film.kind != Kind::kStill)
    throw UsageError("{}: --duration is for a still; a film has its own", path);
  if (options.frame_rate && !folder) throw UsageError("{}: --frame-rate is for a folder of frames, or a pattern", path);

  // A header may overstate the length, so the packets have the last word.
  if (film.stated_duration > limits::kFilmSeconds) film.stated_duration = film.survey_duration(Watch());
  if (film.stated_duration > limits::kFilmSeconds) {
    throw Error("{}: its length is past the limit of {} hours; score it in parts", path, limits::kFilmHours);
  }
  return film;
}

std::vector<std::string> Film::after_gaps() const {
  std::vector<double> steps;
  for (size_t i = 1; i < files.size(); ++i) {
    const auto before = frame_number(files[i - 1]);
    const auto own = frame_number(files[i]);
    if (!before || !own) return {};
    steps.push_back(*own - *before);
  }
  if (steps.empty()) return {};
  // Names that hold times, and not counts, have no usual step.
  const double usual = std::ranges::min(steps);
  if (usual <= 0 || 2 * std::ranges::count(steps, usual) < count(steps)) return {};
  std::vector<std::string> found;
  for (size_t i = 0; i < steps.size(); ++i) {
    if (steps[i] >= 2 * usual) found.push_back(files[i + 1]);
  }
  return found;
}

double Film::survey_duration(const Watch& watch) const {
  if (kind != Kind::kFilm) return stated_duration.value_or(1);
  Demuxer demuxer(path, headers.get());
  const AVStream& stream = *demuxer.picture();
  demuxer.keep_only({&stream.index, 1});
  const double tick = av_q2d(stream.time_base);
  const double nominal = 1 / labels.frame_rate.value();
  double first = INFINITY;
  double end = -INFINITY;
  double counted = 0;
  bool all_timed = true;
  const auto packet = av::own(av_packet_alloc());
  while (demuxer.read(*packet) && end - first <= limits::kFilmSeconds) {
    watch.stop_if_cancelled();
    if ((packet->flags & AV_PKT_FLAG_DISCARD) != 0) continue;
    const double length = packet->duration > 0 ? static_cast<double>(packet->duration) * tick : nominal;
    counted += length;
    all_timed = all_timed && packet->pts != AV_NOPTS_VALUE;
    if (packet->pts == AV_NOPTS_VALUE) continue;
    first = std::min(first, static_cast<double>(packet->pts) * tick);
    end = std::max(end, static_cast<double>(packet->pts) * tick + length);
  }
  return std::max(all_timed ? end - first : std::max(counted, end - first), nominal);
}

}  // namespace sonoreel
