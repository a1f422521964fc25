// Private to stages/media.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stages/media/libav.h"
#include "stages/media/programme_clock.h"

namespace sonoreel {

// Reads the packets of one file, and of that file only: playlists and references to other files are refused.
class Demuxer {
 public:
  // Throws Error for anything that is not a media file.
  // `probed`, if given, has the same file open already, which may save decoding frames to learn their format.
  explicit Demuxer(std::string path, const Demuxer* probed = nullptr);

  const std::string& path() const { return path_; }
  AVFormatContext& format() const { return *format_; }
  std::span<AVStream* const> streams() const { return {format_->streams, format_->nb_streams}; }
  bool is_image() const;
  bool is_quicktime() const;
  // Whether it is an MPEG stream, which may be several recordings joined.
  bool is_broadcast() const;
  // The first video stream that is not cover art, or null.
  AVStream* picture() const;

  // From now on, read() passes over all other streams.
  void keep_only(std::span<const int> indices);
  // False at the end. Timestamps run on across the jumps that broadcast streams may have.
  bool read(AVPacket& packet);
  // How much of the file has been read, from 0 to 1.
  double progress() const;
  // Whether reading gave up before the end of the file.
  bool broke_off() const { return broke_off_; }

 private:
  bool read_any(AVPacket& packet);
  bool is_in_programme(int stream) const;
  std::optional<ProgrammeClock::Stamp> stamp_of(const AVPacket& packet) const;
  void look_ahead(const ProgrammeClock::Stamp& first);
  void bridge_jumps(AVPacket& packet);

  std::string path_;
  av::Owned<AVIOContext> io_;
  av::Owned<AVFormatContext> format_;
  std::vector<bool> kept_;
  std::vector<bool> in_programme_;  // for formats whose timestamps may jump
  ProgrammeClock clock_;
  std::deque<av::Owned<AVPacket>> ahead_;
  int64_t bytes_ = 0;
  bool broke_off_ = false;
};

}  // namespace sonoreel
