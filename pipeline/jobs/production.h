#pragma once

#include <memory>

#include "pipeline/jobs/film_supplies.h"
#include "pipeline/jobs/inheritance.h"
#include "pipeline/jobs/plan.h"
#include "pipeline/score/heritage.h"
#include "pipeline/store/cache.h"

namespace sonoreel {

// What is known of a film, whatever its score. A preview keeps it from one take to the next.
struct Findings {
  Reading reading;
  std::shared_ptr<OwnSound> sound;
  Kinships kinships;
};

// A plan carried out as far as the first sample: the film has been read, and the ensemble stands on that reading.
class Production {
 public:
  // `known` is of the same film. It may save decoding that again, and is brought up to date. `watch` is kept.
  Production(Plan plan, const Cache& cache, Watch& watch, Findings* known = nullptr);

  const Plan& plan() const { return plan_; }
  const Film& film() const { return plan_.film(); }
  const OutputSettings& output() const { return plan_.output; }
  // With the editor's cuts and the score's corrections.
  const Reading& reading() const { return reading_; }
  const Clock& clock() const { return reading_.clock; }
  const Heritage& heritage() const { return heritage_; }
  OwnSound& own_sound() { return *own_sound_; }
  FilmSupplies& supplies() { return *supplies_; }
  Ensemble& ensemble() { return *ensemble_; }

  // Its take, to be saved in `folder`.
  TakeFile take_file(const std::string& folder);

 private:
  void see(Findings& found, Watch& watch);
  void warn_of_damage(Watch& watch) const;
  void warn_of_late_times(Watch& watch) const;

  Plan plan_;
  Reading reading_;
  std::vector<Transition> uncorrected_;
  Heritage heritage_;
  std::shared_ptr<OwnSound> own_sound_;
  std::unique_ptr<FilmSupplies> supplies_;
  std::unique_ptr<Ensemble> ensemble_;
};

}  // namespace sonoreel
