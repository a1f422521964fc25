#pragma once

#include <map>
#include <optional>
#include <set>

#include "pipeline/look.h"
#include "pipeline/score/schema.h"
#include "stages/media/sound_reader.h"

namespace sonoreel {

// The film of one job, in two stages. Until it is shown a look it is a stand-in, one black frame of about the right
// length, that notes what a score's elements ask of it.
class JobFilm : public Film {
 public:
  // `footage` may be null, for drawing images that need no film.
  JobFilm(const Footage* footage, const OutputSettings& output, double duration, const Watch& watch);

  const LookNeeds& needs() const { return needs_; }
  bool was_asked_for_frames() const { return black_.has_value(); }
  // The files that elements have referred to.
  const std::set<std::string>& files() const { return files_; }
  // Elements that were built before this must be gone.
  void show(Look look);
  const Look& look() const { return look_; }
  void replace_transitions(std::vector<Transition> transitions);
  // The track that sound("") was read from, once it has given something.
  int own_track() const { return sounds_.at("").value().track; }

  const Reading& reading() const override { return reading_; }
  const Reel& reel(int width, bool crop_bars) override;
  std::pair<ScanPlan, Strip> strip(const std::string& name, const ScanPlan& plan) override;
  const Still& still(const std::string& path) override;
  const SoundSpool* sound(const std::string& path) override;
  std::string text(const std::string& path, std::string_view what) override;

 private:
  const Spool& black();
  const Footage& footage() const;

  const Footage* footage_;
  std::vector<int> wanted_tracks_;
  const Watch& watch_;
  Reading reading_;
  LookNeeds needs_;
  Look look_;
  std::optional<Spool> black_;
  std::set<std::string> files_;
  std::map<std::pair<int, bool>, Reel> reels_;
  std::map<std::string, Still> stills_;
  std::map<std::string, std::optional<Recording>> sounds_;
};

}  // namespace sonoreel
