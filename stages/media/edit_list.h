#pragma once

#include <cstdint>

#include "stages/base/clock.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// Makes the first track of a finished MP4 or MOV show exactly `length` from `lead` after its first packet's
// decoding time. FFmpeg's own edit list starts at the first packet's frame and ends with the last packet's, which
// hides frames shown before that first one, as in XDCAM, and shows those that the source had trimmed away.
void set_picture_edit(const Destination& file, Ratio lead_seconds, Ratio length_seconds);

}  // namespace sonoreel
