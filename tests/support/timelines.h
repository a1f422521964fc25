#pragma once

#include "stages/timeline/edit_list.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

// Ten seconds, or 250 frames at another rate.
inline Clock steady_clock(Ratio rate = {25, 1}, int frames = 250) {
  std::vector<Sample> starts(frames);
  for (int i = 0; i < frames; ++i) starts[i] = scale_up(i, kRate * rate.den, rate.num);
  return {kRate, starts, scale_up(frames, kRate * rate.den, rate.num)};
}

// Like "cut 50;dissolve 90;".
inline std::string cuts_in(const std::string& text, const FrameLabels& labels = {}) {
  std::string found;
  for (const Transition& t : parse_edit_list(text, "list", steady_clock(labels.frame_rate), labels).transitions)
    found += fmt::format("{} {};", t.effect_name(), t.frame);
  return found;
}

// As frames.
inline std::vector<int> markers_in(const std::string& text, const FrameLabels& labels = {}) {
  const Clock clock = steady_clock(labels.frame_rate);
  std::vector<int> frames;
  for (const Sample at : parse_edit_list(text, "list", clock, labels).markers) frames.push_back(clock.frame_at(at));
  return frames;
}

}  // namespace sonoreel::test
