#pragma once

#include "pipeline/jobs/film_supplies.h"
#include "pipeline/store/cache.h"

namespace sonoreel {

// A plan carried out as far as the first sample: the film has been read, and the ensemble stands on that reading.
class Production {
 public:
  // `earlier` is a reading of the same film, which may save decoding it again. `watch` is kept.
  Production(Plan plan, const Cache& cache, Watch& watch, Reading earlier = {});

  const Plan& plan() const { return plan_; }
  const Film& film() const { return plan_.film(); }
  const OutputSettings& output() const { return plan_.output; }
  const Reading& reading() const { return supplies_.reading(); }
  const Clock& clock() const { return reading().clock; }
  FilmSupplies& supplies() { return supplies_; }
  Ensemble& ensemble() { return *ensemble_; }

 private:
  void warn_of_damage(Watch& watch) const;

  Plan plan_;
  FilmSupplies supplies_;
  std::unique_ptr<Ensemble> ensemble_;
};

}  // namespace sonoreel
