// Private to stages/media.
#pragma once

#include "stages/media/container.h"
#include "stages/media/demuxer.h"
#include "stages/media/track.h"

namespace sonoreel {

// A codec in which the container can hold every decoded sample of a sound track unchanged, if there is one.
std::optional<AVCodecID> lossless_codec(const AVStream& stream, Container container);

// The track in that codec, on a clock that is 0 at the file's own time `origin`. Gaps become silence, since PCM has no
// timestamps of its own.
std::shared_ptr<const Track> convert_sound(const Demuxer& probed, const AVStream& stream, AVCodecID codec,
                                           double origin, Watch& watch);

}  // namespace sonoreel
