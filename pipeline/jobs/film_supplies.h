#pragma once

#include "pipeline/jobs/plan.h"
#include "stages/media/sound_reader.h"

namespace sonoreel {

// Gives a score's elements what they asked of the stand-in, from a reading of the real film.
class FilmSupplies : public Supplies {
 public:
  // `plan` and `watch` must outlive it.
  FilmSupplies(const Plan& plan, Reading reading, const Watch& watch)
      : plan_(plan), reading_(std::move(reading)), watch_(watch) {}

  // Puts an editor's transitions in place of the detected ones, before any element is built.
  void replace_transitions(std::vector<Transition> transitions);
  // What the film's own sound was read from, once that has been asked for. Null if it has none.
  const Recording* own_recording() const {
    const auto found = sounds_.find("");
    return found != sounds_.end() && found->second ? &found->second.value() : nullptr;
  }

  const Reading& reading() const override { return reading_; }
  const FrameStore& give(const FramesNeed& need) override;
  std::pair<ScanPlan, Strip> give(const ScanNeed& need) override;
  const Still& give(const StillNeed& need) override { return *plan_.needs.stills.at(need.path); }
  const SoundSpool* give(const SoundNeed& need) override;
  std::string give(const TextNeed& need) override;

 private:
  const Plan& plan_;
  Reading reading_;
  const Watch& watch_;
  std::map<std::pair<int, bool>, FrameStore> frames_;
  std::map<std::string, std::optional<Recording>> sounds_;
};

}  // namespace sonoreel
