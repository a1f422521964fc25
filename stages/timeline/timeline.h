// Private to stages/timeline.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "stages/base/timecode.h"
#include "stages/look/transition.h"

namespace sonoreel {

// What an editor's file says, whatever its format. Times are seconds on its own record clock.
struct Timeline {
  struct Change {
    Transition::Effect effect = Transition::Effect::kCut;
    double at = 0;
    double start = at;
    double end = at;
  };
  std::vector<Change> changes;
  std::vector<double> markers;

  // For a timeline that has a clock of its own, as a plain list of times has not.
  struct Record {
    double start = 0;
    double end = 0;
    double frame_rate = 0;
    std::optional<bool> drop_frame = {};  // if its labels are counted in a way of their own
  };
  std::optional<Record> record;
};

// The effect that a program's name for a transition stands for, such as "Dip to Black" or "Push".
Transition::Effect effect_called(std::string_view name);

// Whether a clip's name or file says that it lies over a shot and does not hide it: a logo, or an adjustment layer.
bool is_overlay_name(std::string_view name);

// One reader for each format. All throw UsageError, whose message starts with `name`.
Timeline read_edl(std::string_view text, const std::string& name, const FrameLabels& labels);
Timeline read_otio(std::string_view text, const std::string& name);
Timeline read_xml(std::string_view text, const std::string& name);
Timeline read_times(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels);

bool is_edl(std::string_view text);

// Calls read(line) for each line that is not blank, and adds the line's number to a UsageError.
void for_each_line(std::string_view text, const std::string& name, const std::function<void(std::string_view)>& read);

}  // namespace sonoreel
