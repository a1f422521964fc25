// Private to stages/media.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "stages/media/libav.h"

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
  struct Continuity {
    int64_t expected = AV_NOPTS_VALUE;
    int64_t offset = 0;
  };

  void bridge_jump(AVPacket& packet);

  std::string path_;
  av::Owned<AVIOContext> io_;
  av::Owned<AVFormatContext> format_;
  std::vector<bool> kept_;
  std::vector<Continuity> continuity_;
  int64_t bytes_ = 0;
  bool broke_off_ = false;
};

}  // namespace sonoreel
