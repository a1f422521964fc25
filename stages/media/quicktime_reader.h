// What an MP4 or MOV says that FFmpeg does not pass on.
#pragma once

#include <optional>

#include "stages/base/timecode.h"
#include "stages/media/box_file.h"

namespace sonoreel {

struct QuickTimeTrack {
  std::string format;             // of its first sample description, such as "dvh1"
  std::vector<std::string> tags;  // as picture_tags() gives them
  bool is_pieced = false;         // from several sample descriptions, or several stretches of its media
  bool changes_speed = false;
};

// Empty for a track that is not there.
QuickTimeTrack describe_quicktime_track(const std::string& path, int track_number);

// The label at the film's start, through the timecode track's own edit list, and counted at `frame_rate`.
std::optional<Timecode> quicktime_timecode(const std::string& path, Ratio frame_rate);

// The box in which a phone keeps its date, model and place; empty if there is none.
std::string quicktime_keys(const std::string& path);

// The same, from any stream of boxes.
QuickTimeTrack describe_track(BoxFile& boxes, const Box& track);
std::optional<Timecode> timecode_of(BoxFile& boxes, const Box& track, Ratio frame_rate);

}  // namespace sonoreel
