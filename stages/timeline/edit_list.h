#pragma once

#include <vector>

#include "stages/base/timecode.h"
#include "stages/look/transition.h"

namespace sonoreel {

// An editor's own cuts and markers, laid on the film.
struct EditList {
  std::vector<Transition> transitions;  // in order, inside the film
  int transitions_outside = 0;          // how many lay beyond its ends
  std::vector<Sample> markers;          // likewise
  int markers_outside = 0;
};

// Reads an EDL, OpenTimelineIO, Final Cut Pro 7 XML, FCPXML, a table of PySceneDetect's, Audacity's labels or a list of
// times, telling which by the text. `name` is for messages. Throws UsageError with the place and the cause.
EditList parse_edit_list(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels);

// The file to read for a path, which may be one of Final Cut Pro's bundles.
std::string edit_list_file(const std::string& path);

}  // namespace sonoreel
