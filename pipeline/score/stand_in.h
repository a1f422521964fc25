#pragma once

#include "stages/elements/needs.h"
#include "stages/media/film.h"

namespace sonoreel {

// All that a score's elements have asked for.
struct Needs {
  PictureNeeds pictures;
  std::map<std::string, std::shared_ptr<const Still>> stills;  // loaded already, to check them
  std::set<std::string> files;                                 // every file that they refer to
};

// Stands in for a film that has not been decoded: one black frame of about the right length. It writes down each need,
// checks the files that are named, and gives blanks.
class StandIn : public Supplies {
 public:
  // `film` may be null, for drawing images that need none.
  StandIn(const Film* film, int sample_rate, double duration);

  const Needs& needs() const { return needs_; }
  bool was_asked_for_frames() const { return black_.has_value(); }

  const Reading& reading() const override { return reading_; }
  bool is_still() const override { return film_ != nullptr && film_->kind == Film::Kind::kStill; }
  const FrameStore& give(const FramesNeed& need) override;
  std::pair<ScanPlan, Strip> give(const ScanNeed& need) override;
  const Still& give(const StillNeed& need) override;
  const SoundSpool* give(const SoundNeed& need) override;
  std::string give(const TextNeed& need) override;

 private:
  const Spool& black();

  const Film* film_;
  Reading reading_;
  Needs needs_;
  std::optional<Spool> black_;
  std::map<int, FrameStore> frames_;
  std::map<std::string, SoundSpool> sounds_;
};

// For what can be drawn only from a film.
[[noreturn]] void refuse_missing_film();

}  // namespace sonoreel
