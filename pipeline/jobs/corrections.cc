#include "pipeline/jobs/corrections.h"

#include "pipeline/score/timed.h"
#include "stages/look/find_transitions.h"

namespace sonoreel {
namespace {

// How far, in frames, a time may lie from what it names.
constexpr int kSlack = 2;

float contrast_of(const Transition& transition, const Reading& reading) {
  const FrameStore frames(*reading.shrunk.at(FrameStore::kBaseWidth), FrameStore::kBaseWidth, reading.bars);
  return contrast_across(transition, frames, reading.clock.frames());
}

std::vector<int> frames_of(const Settings& picture, const char* key, const Reading& reading) {
  const Clock& clock = reading.clock;
  std::vector<int> frames;
  for (const Sample at : moments_of(picture, key, reading)) {
    if (at < clock.length()) frames.push_back(clock.frame_at(at + clock.rate() / 1000));
  }
  return frames;
}

// Takes out the one that is nearest to a frame, if it is near enough.
template <class Items, class Distance>
void remove_nearest(Items& items, Distance distance) {
  const auto nearest_one = std::ranges::min_element(items, {}, distance);
  if (nearest_one != items.end() && distance(*nearest_one) <= kSlack) items.erase(nearest_one);
}

}  // namespace

void replace_transitions(std::vector<Transition> transitions, Reading& reading) {
  for (Transition& transition : transitions) transition.contrast = contrast_of(transition, reading);
  reading.transitions = std::move(transitions);
}

void correct(const Settings& picture, Reading& reading) {
  auto& transitions = reading.transitions;
  for (const int frame : frames_of(picture, "not_cuts", reading))
    remove_nearest(transitions, [&](const Transition& t) { return std::max({t.first - frame, frame - t.last, 0}); });
  for (const int frame : frames_of(picture, "cuts", reading)) {
    const auto next = std::ranges::lower_bound(transitions, frame, {}, &Transition::frame);
    if (frame == 0 || (next != transitions.end() && next->frame == frame)) continue;
    Transition cut{Transition::Effect::kCut, frame, frame, frame};
    cut.contrast = contrast_of(cut, reading);
    transitions.insert(next, cut);
  }

  auto& impacts = reading.impacts;
  for (const int frame : frames_of(picture, "not_impacts", reading))
    remove_nearest(impacts, [&](const Impact& impact) { return std::abs(impact.frame - frame); });
  for (const int frame : frames_of(picture, "impacts", reading)) {
    std::erase_if(impacts, [&](const Impact& impact) { return impact.frame == frame; });
    const FrameMeasure& measure = reading.measures[frame];
    const Point place = reading.bars.to_frame({measure.motion_x, measure.motion_y});
    impacts.insert(std::ranges::lower_bound(impacts, frame, {}, &Impact::frame),
                   {frame, 0.9F, static_cast<float>(place.x), static_cast<float>(place.y)});
  }
}

}  // namespace sonoreel
