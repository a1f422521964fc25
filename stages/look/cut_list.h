#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/base/timecode.h"
#include "stages/look/transitions.h"

namespace sonoreel {

// An editor's own cuts: a CMX3600 edit list, or one time to a line.
struct CutList {
  std::vector<Transition> transitions;  // in order, inside the film
  int outside = 0;                      // how many lay beyond the film's ends
};

// `name` is for messages. Throws UsageError with the line and the cause.
CutList parse_cut_list(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels);

}  // namespace sonoreel
