#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/base/sound.h"
#include "stages/base/watch.h"

namespace sonoreel {

struct Recording {
  SoundSpool sound;
  int track;  // the first that it was made of, counting a file's sound tracks from 1
};

// Decodes the sum of a file's `tracks` to stereo on the clock's time. With none named it takes the main one: the
// first that is not silent, with those flagged as default first. `origin` is the file's own time, in seconds, of sample
// 0; by default that is the track's start. Late starts and gaps are silent. Empty if FFmpeg can decode no track, and
// throws Error if it cannot decode one that was named.
std::optional<Recording> read_sound(const std::string& path, const std::vector<int>& tracks, const Clock& clock,
                                    std::optional<double> origin, const Watch& watch);

}  // namespace sonoreel
