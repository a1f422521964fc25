#pragma once

#include <optional>
#include <string>

#include "stages/base/sound.h"
#include "stages/base/watch.h"

namespace sonoreel {

// Decodes a file's main sound track to stereo on the clock's time. `origin` is the file's own time, in seconds, of
// sample 0; by default that is the track's start. Late starts and gaps are silent. Empty if there is no track that
// FFmpeg can decode.
std::optional<SoundSpool> read_sound(const std::string& path, const Clock& clock, std::optional<double> origin,
                                     const Watch& watch);

}  // namespace sonoreel
