#include "stages/media/demuxer.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

// Formats that hold their own media. Those left out include every list, script and playlist.
bool is_self_contained(std::string_view name) {
  constexpr std::string_view kFormats =
      "mov matroska avi mpegts mpeg mpegvideo mxf flv asf ogg gif apng h264 hevc vvc m4v h263 ivf obu av1 vc1 dirac "
      "yuv4mpegpipe dv nut rm mjpeg dnxhd wtv gxf swf r3d cine bink smk image2 "
      "wav w64 aiff caf au flac mp3 aac ac3 eac3 dts wv ape amr tta";
  const auto known = words(kFormats);
  return name.ends_with("_pipe") || std::ranges::find(known, split(name, ",")[0]) != known.end();
}

int64_t size_of_plain_file(const std::string& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found) throw Error("{}: there is no such file; check the name", path);
  if (error) throw Error("{}: cannot open it: {}", path, error.message());
  if (!fs::is_regular_file(status)) throw Error("{}: this is not a plain file; save the film to a file first", path);
  const auto bytes = static_cast<int64_t>(fs::file_size(path, error));
  if (bytes <= 0) throw Error("{}: the file is empty; export or copy it again", path);
  return bytes;
}

// libav sees only the extension, so nothing in a name can be taken for a protocol or a pattern.
std::string harmless_name(const std::string& path) {
  std::string extension = lower(fs::path(path).extension().string());
  std::erase_if(extension, [](unsigned char c) { return std::isalnum(c) == 0; });
  return "input." + extension;
}

void check_frame_size(const AVFormatContext& format, const std::string& path, int longest_side) {
  for (unsigned i = 0; i < format.nb_streams; ++i) {
    const int width = format.streams[i]->codecpar->width;
    const int height = format.streams[i]->codecpar->height;
    if (std::max(width, height) > longest_side || int64_t{width} * height > limits::kFramePixels) {
      throw Error("{}: the frame size {}x{} is past the limit of {} pixels a side and {} in all; scale it down", path,
                  width, height, longest_side, limits::kFramePixels);
    }
  }
}

// Decodes as little as it can: the probe needs the size and format, not the picture.
void probe_streams(AVFormatContext& format) {
  std::vector<av::Options> owners(format.nb_streams);
  std::vector<AVDictionary*> options;
  options.reserve(owners.size());
  for (auto& owner : owners) {
    options.push_back(
        *owner.set("skip_loop_filter", "all").set("max_pixels", std::to_string(limits::kFramePixels)).get());
  }
  // A stream that cannot be understood is no reason to refuse the others.
  avformat_find_stream_info(&format, options.data());
  for (size_t i = 0; i < owners.size(); ++i) *owners[i].get() = options[i];
}

// QuickTime's index gives every packet its times, so probing adds nothing to it but the streams' formats.
bool adopt_findings(const AVFormatContext& probed, AVFormatContext& format) {
  if (format.iformat != av_find_input_format("mov") || probed.iformat != format.iformat ||
      probed.nb_streams != format.nb_streams)
    return false;
  for (unsigned i = 0; i < format.nb_streams; ++i) {
    const AVStream& from = *probed.streams[i];
    if (avcodec_parameters_copy(format.streams[i]->codecpar, from.codecpar) < 0) throw std::bad_alloc();
    format.streams[i]->avg_frame_rate = from.avg_frame_rate;
    format.streams[i]->r_frame_rate = from.r_frame_rate;
  }
  return true;
}

}  // namespace

Demuxer::Demuxer(std::string path, const Demuxer* probed) : path_(std::move(path)), bytes_(size_of_plain_file(path_)) {
  av::quiet_log();
  AVIOContext* io = nullptr;
  av::check(avio_open(&io, ("file:" + path_).c_str(), AVIO_FLAG_READ), path_, "open it");
  io_.reset(io);

  const std::string name = harmless_name(path_);
  const AVInputFormat* kind = nullptr;
  if (av_probe_input_buffer2(io, &kind, name.c_str(), nullptr, 0, 0) < 0) {
    throw Error("{}: this is not a video, image or sound file that FFmpeg knows", path_);
  }
  if (!is_self_contained(kind->name)) {
    throw Error("{}: this is not a film but \"{}\"; give a file that holds its own picture", path_,
                kind->long_name != nullptr ? kind->long_name : kind->name);
  }

  AVFormatContext* format = av::own(avformat_alloc_context()).release();
  format->pb = io;
  format->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) { return AVERROR(EPERM); };
  av::Options options;
  options.set("protocol_whitelist", "none").set("pattern_type", "none");
  if (const int result = avformat_open_input(&format, name.c_str(), kind, options.get()); result < 0) {
    throw Error("{}: this is not a film, or it is damaged or cut short ({})", path_, av::error_text(result));
  }
  format_.reset(format);
  const int longest_side = is_image() ? limits::kStillSide : limits::kFrameSide;
  check_frame_size(*format, path_, longest_side);
  if (probed == nullptr || !adopt_findings(probed->format(), *format)) probe_streams(*format);
  check_frame_size(*format, path_, longest_side);
}

bool Demuxer::is_image() const {
  const std::string_view name = format_->iformat->name;
  return name == "image2" || name.ends_with("_pipe");
}

bool Demuxer::is_quicktime() const { return format_->iformat == av_find_input_format("mov"); }

bool Demuxer::is_broadcast() const { return std::string_view(format_->iformat->name).starts_with("mpeg"); }

AVStream* Demuxer::picture() const {
  for (AVStream* stream : streams()) {
    const bool cover = (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && !cover) return stream;
  }
  return nullptr;
}

void Demuxer::keep_only(std::span<const int> indices) {
  kept_.assign(format_->nb_streams, false);
  in_programme_.assign(kept_.size(), (format_->iformat->flags & AVFMT_TS_DISCONT) != 0);
  // Other programmes in the same stream have clocks of their own.
  if (const AVProgram* own =
          picture() != nullptr ? av_find_program_from_stream(format_.get(), nullptr, picture()->index) : nullptr) {
    for (const AVStream* stream : streams()) {
      if (std::count(own->stream_index, own->stream_index + own->nb_stream_indexes, stream->index) == 0)
        in_programme_[stream->index] = false;
    }
  }
  for (const int index : indices) kept_[index] = true;
  // Whichever streams are wanted, jumps are judged by all of them, so that every reader comes to the same times.
  for (AVStream* stream : streams())
    stream->discard = kept_[stream->index] || in_programme_[stream->index] ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
}

bool Demuxer::read_any(AVPacket& packet) {
  // Many demuxers find their way again after an error, so one is not yet the end.
  constexpr int kMostFailures = 1000;
  for (int failures = 0; failures < kMostFailures; ++failures) {
    av_packet_unref(&packet);
    const int result = av_read_frame(format_.get(), &packet);
    if (result == AVERROR_EOF) return false;
    if (result >= 0) return true;
  }
  broke_off_ = true;
  return false;
}

bool Demuxer::read(AVPacket& packet) {
  for (;;) {
    if (!ahead_.empty()) {
      av_packet_unref(&packet);
      av_packet_move_ref(&packet, ahead_.front().get());
      ahead_.pop_front();
    } else if (broke_off_ || !read_any(packet)) {
      return false;
    }
    if (is_in_programme(packet.stream_index)) bridge_jumps(packet);
    if (packet.stream_index < count(kept_) && kept_[packet.stream_index]) return true;
  }
}

bool Demuxer::is_in_programme(int stream) const { return stream < count(in_programme_) && in_programme_[stream]; }

std::optional<ProgrammeClock::Stamp> Demuxer::stamp_of(const AVPacket& packet) const {
  if (!is_in_programme(packet.stream_index) || packet.dts == AV_NOPTS_VALUE) return {};
  const AVStream& stream = *streams()[packet.stream_index];
  if (&stream != picture() && stream.codecpar->codec_type != AVMEDIA_TYPE_AUDIO) return {};
  const auto seconds = [&](int64_t ticks) { return static_cast<double>(ticks) * av_q2d(stream.time_base); };
  return {{stream.index, &stream == picture(), seconds(packet.dts), seconds(packet.duration)}};
}

// Streams lie a second or two apart in the file, so that far on each has shown where it starts again.
void Demuxer::look_ahead(const ProgrammeClock::Stamp& first) {
  constexpr double kSeconds = 3;
  constexpr size_t kMostPackets = 1000;
  std::vector<ProgrammeClock::Stamp> stamps = {first};
  for (size_t i = 0;
       i < kMostPackets && !(stamps.back().stream == first.stream && stamps.back().time > first.time + kSeconds); ++i) {
    if (i == ahead_.size()) {
      auto next = av::own(av_packet_alloc());
      if (!read_any(*next)) break;
      ahead_.push_back(std::move(next));
    }
    if (const auto stamp = stamp_of(*ahead_[i])) stamps.push_back(*stamp);
  }
  clock_.start_part(stamps);
}

void Demuxer::bridge_jumps(AVPacket& packet) {
  const auto stamp = stamp_of(packet);
  if (stamp && clock_.starts_part(*stamp)) look_ahead(*stamp);
  const double offset = stamp ? clock_.place(*stamp) : clock_.offset();
  const int64_t ticks =
      std::llround(std::clamp(offset / av_q2d(streams()[packet.stream_index]->time_base), -4e18, 4e18));
  for (int64_t* time : {&packet.pts, &packet.dts}) *time = *time == AV_NOPTS_VALUE ? *time : av_sat_add64(*time, ticks);
}

double Demuxer::progress() const {
  return unit(static_cast<double>(avio_tell(io_.get())) / static_cast<double>(bytes_));
}

}  // namespace sonoreel
