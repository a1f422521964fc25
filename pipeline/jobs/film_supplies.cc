#include "pipeline/jobs/film_supplies.h"

#include "stages/base/text.h"

namespace sonoreel {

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
  if (need.path.empty()) return own_.audible(watch_);
  if (!sounds_.contains(need.path)) sounds_[need.path] = read_sound(need.path, {}, reading_.clock, {}, watch_);
  const auto& recording = sounds_[need.path];
  return recording ? &recording->sound : nullptr;
}

std::string FilmSupplies::give(const TextNeed& need) { return read_text(need.path, need.what); }

}  // namespace sonoreel
