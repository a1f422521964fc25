#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stages/media/film.h"
#include "stages/media/frame.h"
#include "stages/media/picture_timing.h"

namespace sonoreel {

// Decodes an input's frames, in the order and at the times that a player shows them.
class FrameReader {
 public:
  struct Options {
    int threads = 1;
    // Skips the deblocking of large H.264 and HEVC frames, which is invisible once they are shrunk.
    bool draft = false;
  };

  static std::unique_ptr<FrameReader> open(const Film& film, const Options& options, const Watch& watch);
  virtual ~FrameReader() = default;

  // Seconds in one unit of a frame's start and end.
  virtual Ratio tick() const = 0;
  // False at the end. Each frame starts where the one before ended, so a damaged stretch holds the last good frame.
  // Throws Error if not one frame can be decoded.
  virtual bool read(Frame& frame) = 0;
  virtual double progress() const = 0;

  // Once all is read:
  virtual PictureTiming timing() const { return {tick()}; }
  // one warning for each damaged stretch, without the file's name.
  virtual std::vector<std::string> damage() const = 0;
};

}  // namespace sonoreel
