#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stages/base/timecode.h"
#include "stages/base/watch.h"

namespace sonoreel {

class Demuxer;

// An input, and what its headers say of it.
struct Film {
  enum class Kind { kFilm, kFrames, kStill };

  struct Options {
    std::optional<double> duration;    // of a still, in seconds
    std::optional<double> frame_rate;  // of a folder of frames
  };

  // Throws Error if there is no picture to be had at `path`.
  static Film open(const std::string& path, const Options& options = {});

  std::string path;
  Kind kind = Kind::kFilm;
  std::vector<std::string> files;  // every file that is read, in order
  FrameLabels labels;
  std::optional<double> stated_duration;  // headers can lack one, or be wrong
  std::string codec;
  int width = 0;  // as coded
  int height = 0;
  int sound_tracks = 0;
  std::vector<std::string> languages;  // of each sound track
  bool sound_decodes = false;
  bool plays_in_browsers = false;
  bool changes_speed = false;              // by an edit list, which FFmpeg does not follow
  std::shared_ptr<const Demuxer> headers;  // of the first file; for stages/media

  bool has_sound() const { return sound_tracks > 0; }

  // In a folder of evenly numbered frames, the files that come after a gap in the numbers.
  std::vector<std::string> after_gaps() const;
  // The picture's length from its packets' timestamps, without decoding.
  double survey_duration(const Watch& watch) const;
};

// The files that make up the film at `path`: a sequence's frames in order, or else that one.
std::vector<std::string> files_of_film(const std::string& path);
// Whether it is a folder, or a numbered pattern like shot_%04d.exr that is not itself a file's name.
bool is_sequence(const std::string& path);
// Its name without its folder, its extension or its pattern's number.
std::string plain_name(const std::string& path);

// By extension alone.
bool is_image_name(const std::string& path);
bool is_film_name(const std::string& path);

}  // namespace sonoreel
