#pragma once

#include "pipeline/jobs/own_sound.h"
#include "pipeline/jobs/plan.h"
#include "stages/media/sound_reader.h"

namespace sonoreel {

// Gives a score's elements what they asked of the stand-in, from a reading of the real film.
class FilmSupplies : public Supplies {
 public:
  // All four must outlive it.
  FilmSupplies(const Plan& plan, const Reading& reading, OwnSound& own, const Watch& watch)
      : plan_(plan), reading_(reading), own_(own), watch_(watch) {}

  const Reading& reading() const override { return reading_; }
  bool is_still() const override { return plan_.film().kind == Film::Kind::kStill; }
  const FrameStore& give(const FramesNeed& need) override;
  std::pair<ScanPlan, Strip> give(const ScanNeed& need) override;
  const Still& give(const StillNeed& need) override { return *plan_.needs.stills.at(need.path); }
  const SoundSpool* give(const SoundNeed& need) override;
  std::string give(const TextNeed& need) override;

 private:
  const Plan& plan_;
  const Reading& reading_;
  OwnSound& own_;
  const Watch& watch_;
  std::map<std::pair<int, bool>, FrameStore> frames_;
  std::map<std::string, std::optional<Recording>> sounds_;
};

}  // namespace sonoreel
