#include "pipeline/job_film.h"

#include "stages/base/text.h"

namespace sonoreel {

JobFilm::JobFilm(const Footage* footage, const OutputSettings& output, double duration, const Watch& watch)
    : footage_(footage), wanted_tracks_(output.tracks), watch_(watch) {
  reading_.clock = Clock(output.sample_rate, {0}, std::max<Sample>(1, std::llround(duration * output.sample_rate)));
  reading_.measures.resize(1);
  if (footage != nullptr) reading_.labels = footage->labels;
}

void JobFilm::show(Look look) {
  look_ = std::move(look);
  const Findings& findings = *look_.findings;
  reading_ = {findings.clock(reading_.clock.rate()),
              reading_.labels,
              findings.aspect,
              findings.bars,
              findings.measures,
              findings.transitions};
  reels_.clear();
  sounds_.clear();
}

void JobFilm::replace_transitions(std::vector<Transition> transitions) {
  for (Transition& transition : transitions)
    transition.contrast = contrast_across(transition, base_reel(), reading_.clock.frames());
  reading_.transitions = std::move(transitions);
}

const Footage& JobFilm::footage() const {
  if (footage_ == nullptr) throw UsageError("this is drawn from a film; give one as the input");
  return *footage_;
}

const Spool& JobFilm::black() {
  if (!black_) black_ = Spool::open("/dev/zero");
  return *black_;
}

const Reel& JobFilm::reel(int width, bool crop_bars) {
  needs_.reel_widths.insert(width);
  const Spool& spool = look_.findings ? *look_.reels.at(width) : black();
  return reels_.try_emplace({width, crop_bars}, spool, width, crop_bars ? reading_.bars : Bars()).first->second;
}

std::pair<ScanPlan, Strip> JobFilm::strip(const std::string& name, const ScanPlan& plan) {
  if (!look_.findings) return {needs_.scans[name] = plan, Strip(black(), std::max(plan.rows, 1))};
  const ScanPlan& scanned = needs_.scans.at(name);
  return {scanned,
          Strip(*look_.strips.at(scanned.signature()), scanned.rows > 0 ? scanned.rows : look_.findings->first_height)};
}

const Still& JobFilm::still(const std::string& path) {
  if (const auto loaded = stills_.find(path); loaded != stills_.end()) return loaded->second;
  if (path.empty()) return stills_[path] = Still::load(footage().files[0]);
  files_.insert(path);
  try {
    return stills_.emplace(path, Still::load(path)).first->second;
  } catch (const Error& error) {
    throw UsageError("{}", error.what());
  }
}

const SoundSpool* JobFilm::sound(const std::string& path) {
  if (!sounds_.contains(path) && !path.empty()) {
    files_.insert(path);
    try {
      // The stand-in only has to know that the file can be read.
      sounds_[path] =
          read_sound(path, {}, look_.findings ? reading_.clock : Clock(reading_.clock.rate(), {0}, 1), {}, watch_);
    } catch (const Error& error) {
      if (look_.findings) throw;
      throw UsageError("{}", error.what());
    }
    if (!sounds_[path]) throw UsageError("{}: the file has no sound that FFmpeg can decode", path);
  } else if (!sounds_.contains(path) && look_.findings && footage().has_sound()) {
    sounds_[path] =
        read_sound(footage().path, wanted_tracks_, reading_.clock, look_.findings->timing.origin_seconds(), watch_);
  }
  const auto& recording = sounds_[path];
  return recording && (!path.empty() || recording->sound.is_audible()) ? &recording->sound : nullptr;
}

std::string JobFilm::text(const std::string& path, std::string_view what) {
  files_.insert(path);
  return read_text(path, what);
}

}  // namespace sonoreel
