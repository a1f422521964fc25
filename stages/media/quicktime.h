// Mends what FFmpeg's muxer gets wrong in a finished MP4 or MOV, whose first track is the copied picture.
#pragma once

#include <cstdint>

#include "stages/base/clock.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// Shows exactly `length` from `lead` after the first packet's decoding time. FFmpeg's own edit list starts at the first
// packet's frame and ends with the last packet's, which hides frames shown before that first one, as in XDCAM, and
// shows those that the source had trimmed away.
void set_picture_edit(const Destination& file, Ratio lead_seconds, Ratio length_seconds);

// Adds the tags of the source's track that the muxer left out, such as Dolby Vision's in a MOV.
void restore_picture_tags(const Destination& file, const std::string& source, int track_number);

}  // namespace sonoreel
