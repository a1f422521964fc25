// Mends what FFmpeg's muxer gets wrong in a finished MP4 or MOV, whose first track is the picture.
#pragma once

#include <cstdint>

#include "stages/base/clock.h"
#include "stages/media/quicktime_reader.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// Shows exactly `length` from `lead` after the first packet's decoding time. FFmpeg's own edit list starts at the first
// packet's frame and ends with the last packet's, which hides frames shown before that first one, as in XDCAM, and
// shows those that the source had trimmed away.
void set_picture_edit(const Destination& file, Ratio lead_seconds, Ratio length_seconds);

// Gives the picture the source's tags that the muxer left out, such as Dolby Vision's in a MOV, and its sample format
// if that is one of Dolby Vision's.
void restore_picture_tags(const Destination& file, const QuickTimeTrack& source);

// The muxer writes no language into a MOV unless old Macs had a number for it. There is one for each track, in order.
void restore_languages(const Destination& file, const std::vector<std::string>& languages);

// Adds a `meta` box to the index: a source's own, or one made of tags by keys_box().
void add_keys(const Destination& file, const std::string& box);
std::string keys_box(const std::vector<std::pair<std::string, std::string>>& tags);

}  // namespace sonoreel
