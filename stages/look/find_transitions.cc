#include "stages/look/find_transitions.h"

#include "stages/base/numbers.h"
#include "stages/look/survey.h"

namespace sonoreel {

float contrast_across(const Transition& transition, const FrameStore& store, int frames) {
  const Thumbnail before(store.read(std::clamp(transition.first - 1, 0, frames - 1)));
  const Thumbnail after(store.read(std::clamp(transition.last, 0, frames - 1)));
  return static_cast<float>(unit(2 * colour_difference(before, after) + std::abs(after.mean - before.mean)));
}

std::vector<Transition> find_transitions(const FrameStore& store, const std::vector<FrameMeasure>& measures,
                                         const Stirs& stirs, const Clock& clock, const Watch& watch) {
  Survey survey{store, measures, stirs, clock, watch};
  find_cuts(survey);
  find_fades(survey);
  find_sweeps(survey);
  find_blends(survey);
  std::ranges::sort(survey.found, {}, &Transition::frame);
  for (Transition& transition : survey.found) transition.contrast = contrast_across(transition, store, count(measures));
  return std::move(survey.found);
}

}  // namespace sonoreel
