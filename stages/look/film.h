#pragma once

#include <string>
#include <vector>

#include "stages/base/settings.h"
#include "stages/base/sound.h"
#include "stages/base/timecode.h"
#include "stages/look/reel.h"
#include "stages/look/scan.h"
#include "stages/look/still.h"
#include "stages/look/transitions.h"

namespace sonoreel {

// What looking at a film has learnt.
struct Reading {
  Clock clock;
  FrameLabels labels;
  double aspect = 16.0 / 9;  // shown width over shown height, bars included
  Bars bars;
  std::vector<FrameMeasure> measures;  // one for each frame
  std::vector<Transition> transitions;
};

// A key that takes a moment of the film, and its value.
Key moment_key(std::string name, std::string help);
Sample moment_of(const Settings& settings, std::string_view key, const Reading& reading);

// The film as a score's elements see it. What they ask for while they are built is what the look stage keeps.
class Film {
 public:
  virtual ~Film() = default;

  virtual const Reading& reading() const = 0;
  virtual const Reel& reel(int width, bool crop_bars) = 0;
  // `name` is the image's, and stands for the plan once the film has been looked at.
  virtual std::pair<ScanPlan, Strip> strip(const std::string& name, const ScanPlan& plan) = 0;
  // An image file; or for an empty path, the input's first frame.
  virtual const Still& still(const std::string& path) = 0;
  // A file's sound on the film's clock; or for an empty path, the film's own. Null if there is none.
  virtual const SoundSpool* sound(const std::string& path) = 0;
  // A text file that the score refers to.
  virtual std::string text(const std::string& path, std::string_view what) = 0;

  // The reel that an element's reel_keys() choose.
  const Reel& reel(const Settings& settings) {
    return reel(settings.integer("frame_width"), settings.flag("crop_bars"));
  }
  // The frames that were measured.
  const Reel& base_reel() { return reel(Reel::kBaseWidth, true); }
};

}  // namespace sonoreel
