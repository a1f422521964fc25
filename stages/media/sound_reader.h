#pragma once

#include <optional>
#include <string>

#include "stages/base/sound.h"
#include "stages/base/watch.h"

namespace sonoreel {

struct Recording {
  SoundSpool sound;
  std::vector<int> tracks = {};  // that it was made of, counting a file's sound tracks from 1
  // For how many seconds there is something to hear before the clock's start, and after its end.
  double before = 0;
  double after = 0;
};

// Decodes the sum of a file's `tracks` to stereo on the clock's time. With none named it takes the main one: the first
// that is not silent, with those flagged as default first. Mono tracks that are labelled for different speakers count
// as one. `origin` is the file's own time, in seconds, of sample 0; by default that is the track's start. Late starts
// and gaps are silent. Empty if FFmpeg can decode no track, and throws Error if it cannot decode one that was named.
std::optional<Recording> read_sound(const std::string& path, const std::vector<int>& tracks, const Clock& clock,
                                    std::optional<double> origin, const Watch& watch);

// Whether any of a file's tracks is more than silence. Decodes no further than it must.
bool has_audible_sound(const std::string& path, const Watch& watch);

}  // namespace sonoreel
