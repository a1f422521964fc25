#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "stages/base/settings.h"
#include "stages/base/timecode.h"
#include "stages/look/action.h"
#include "stages/look/frame_store.h"
#include "stages/look/measure.h"
#include "stages/look/scan.h"
#include "stages/look/transition.h"
#include "stages/media/picture_timing.h"

namespace sonoreel {

// All that is known of a film. Nothing that has it needs to decode the picture, and it is what the cache keeps.
struct Reading {
  Clock clock;
  FrameLabels labels;
  double aspect = 16.0 / 9;  // shown width over shown height, bars included
  Bars bars;
  std::vector<FrameMeasure> measures;  // one for each frame
  std::vector<Transition> transitions;
  std::vector<Impact> impacts;
  std::vector<Pulse> pulses;
  float flatness = 0;
  PictureTiming timing;
  int first_height = 0;             // of the first frame, upright
  std::vector<std::string> damage;  // a warning for each damaged stretch

  // The pictures that were kept.
  std::map<int, std::shared_ptr<const Spool>> shrunk;           // each FrameStore's, by width
  std::map<std::string, std::shared_ptr<const Spool>> scanned;  // each Strip's, by its plan's signature
};

// Which pictures a reading has to keep.
struct PictureNeeds {
  std::set<int> frame_widths = {FrameStore::kBaseWidth};
  std::map<std::string, ScanPlan> scans;  // by image
};

// A key that takes a moment of the film, and its value.
Key moment_key(std::string name, std::string help);
Sample moment_of(const Settings& settings, std::string_view key, const Reading& reading);

}  // namespace sonoreel
