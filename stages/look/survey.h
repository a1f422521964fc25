#pragma once

#include <algorithm>

#include "stages/look/stir.h"
#include "stages/look/transition.h"

namespace sonoreel {

// What the search for transitions works from, and its steps. Private to stages/look.
struct Survey {
  const FrameStore& store;
  const std::vector<FrameMeasure>& measures;
  const Stirs& stirs;
  const Clock& clock;
  const Watch& watch;
  std::vector<Transition> found = {};

  Thumbnail thumbnail(int frame) const { return Thumbnail(store.read(std::clamp(frame, 0, clock.frames() - 1))); }
  double seconds(int first, int last) const { return clock.seconds(clock.start(last) - clock.start(first)); }
  bool any_within(int first, int last) const {
    return std::ranges::any_of(found, [&](const Transition& t) { return t.last >= first && t.first <= last; });
  }
  void forget_within(int first, int last) {
    std::erase_if(found, [&](const Transition& t) { return t.last >= first && t.first <= last; });
  }
  // Whether the picture jumps at this frame, by more than it has been moving.
  bool jumps(int frame) const;
};

inline bool is_blank(const FrameMeasure& measure) {
  return measure.presence() < 0.3F || (measure.contrast < 0.01F && measure.colour.luma() > 0.9F);
}

// In the order in which they run:
void find_cuts(Survey& survey);   // find_cuts.cc
void find_fades(Survey& survey);  // find_gradual.cc, as are the rest
void find_sweeps(Survey& survey);
void find_blends(Survey& survey);

}  // namespace sonoreel
