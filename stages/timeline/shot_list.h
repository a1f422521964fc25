#pragma once

#include <vector>

#include "stages/base/timecode.h"
#include "stages/look/transition.h"

namespace sonoreel {

enum class ShotListFormat { kEdl, kOtio, kTimes };

// By a file's extension. Throws UsageError for one that names none.
ShotListFormat shot_list_format(const std::string& path);

// A film's shots as a file that parse_edit_list() reads back. In an editing program it is the film, called `film_name`,
// with an edit at each transition. Only an EDL can lose anything: it counts whole frames at a steady rate.
std::string shot_list(ShotListFormat format, const std::vector<Transition>& transitions, const std::string& film_name,
                      const Clock& clock, const FrameLabels& labels);

}  // namespace sonoreel
