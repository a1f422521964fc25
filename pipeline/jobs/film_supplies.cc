#include "pipeline/jobs/film_supplies.h"

#include "stages/base/text.h"
#include "stages/look/find_transitions.h"

namespace sonoreel {

void FilmSupplies::replace_transitions(std::vector<Transition> transitions) {
  for (Transition& transition : transitions)
    transition.contrast = contrast_across(transition, give(FramesNeed()), reading_.clock.frames());
  reading_.transitions = std::move(transitions);
}

const FrameStore& FilmSupplies::give(const FramesNeed& need) {
  const Bars bars = need.crop_bars ? reading_.bars : Bars();
  return frames_.try_emplace({need.width, need.crop_bars}, *reading_.shrunk.at(need.width), need.width, bars)
      .first->second;
}

std::pair<ScanPlan, Strip> FilmSupplies::give(const ScanNeed& need) {
  // The plan as it was asked for then, since the film's true length can differ from the stand-in's.
  const ScanPlan& scanned = plan_.needs.pictures.scans.at(need.image);
  return {scanned,
          Strip(*reading_.scanned.at(scanned.signature()), scanned.rows > 0 ? scanned.rows : reading_.first_height)};
}

const SoundSpool* FilmSupplies::give(const SoundNeed& need) {
  const bool own = need.path.empty();
  if (own && !plan_.film().has_sound()) return nullptr;
  if (!sounds_.contains(need.path)) {
    sounds_[need.path] =
        own ? read_sound(plan_.film().path, plan_.output.tracks, reading_.clock, reading_.timing.origin.value(), watch_)
            : read_sound(need.path, {}, reading_.clock, {}, watch_);
  }
  const auto& recording = sounds_[need.path];
  return recording && (!own || recording->sound.is_audible()) ? &recording->sound : nullptr;
}

std::string FilmSupplies::give(const TextNeed& need) { return read_text(need.path, need.what); }

}  // namespace sonoreel
