#include "pipeline/score/stand_in.h"

#include "stages/base/text.h"
#include "stages/media/sound_reader.h"

namespace sonoreel {
namespace {

// A file that a score names and that cannot be read is the score's fault.
template <class Load>
auto blaming_the_score(Load load) {
  try {
    return load();
  } catch (const Error& error) {
    throw UsageError("{}", error.what());
  }
}

}  // namespace

void refuse_missing_film() { throw UsageError("this is drawn from a film; give one as the input"); }

StandIn::StandIn(const Film* film, int sample_rate, double duration) : film_(film) {
  reading_.clock = Clock(sample_rate, {0}, std::max<Sample>(1, std::llround(duration * sample_rate)));
  reading_.measures.resize(1);
  if (film != nullptr) reading_.labels = film->labels;
}

const Spool& StandIn::black() {
  if (!black_) black_ = Spool::open("/dev/zero");
  return *black_;
}

const FrameStore& StandIn::give(const FramesNeed& need) {
  needs_.pictures.frame_widths.insert(need.width);
  return frames_.try_emplace(need.width, black(), need.width, Bars()).first->second;
}

std::pair<ScanPlan, Strip> StandIn::give(const ScanNeed& need) {
  return {needs_.pictures.scans[need.image] = need.plan, Strip(black(), std::max(need.plan.rows, 1))};
}

const Still& StandIn::give(const StillNeed& need) {
  if (const auto loaded = needs_.stills.find(need.path); loaded != needs_.stills.end()) return *loaded->second;
  if (need.path.empty() && film_ == nullptr) refuse_missing_film();
  if (!need.path.empty()) needs_.files.insert(need.path);
  Still still =
      need.path.empty() ? Still::load(film_->files[0]) : blaming_the_score([&] { return Still::load(need.path); });
  return *(needs_.stills[need.path] = std::make_shared<const Still>(std::move(still)));
}

const SoundSpool* StandIn::give(const SoundNeed& need) {
  if (need.path.empty()) return nullptr;
  if (!sounds_.contains(need.path)) {
    needs_.files.insert(need.path);
    // One sample shows that the file can be read.
    const Clock instant(reading_.clock.rate(), {0}, 1);
    auto recording = blaming_the_score([&] { return read_sound(need.path, {}, instant, {}, Watch()); });
    if (!recording) throw UsageError("{}: the file has no sound that FFmpeg can decode", need.path);
    sounds_.emplace(need.path, std::move(recording->sound));
  }
  return &sounds_.at(need.path);
}

std::string StandIn::give(const TextNeed& need) {
  needs_.files.insert(need.path);
  return read_text(need.path, need.what);
}

}  // namespace sonoreel
