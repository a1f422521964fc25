#pragma once

#include "pipeline/graphs/sound_graph.h"
#include "pipeline/jobs/production.h"

namespace sonoreel {

// A take's sound from some place on, before the whole has been rendered. Not for several threads.
class EarlySound {
 public:
  EarlySound(std::vector<Layer> layers, Production& production, Sample from);

  // Whether it gets there sooner than a new one would.
  bool reaches(Sample from) const;
  // Under the gains that a mix of this loudness would get. Without one, it is estimated and filled in.
  Block read(Span span, std::optional<double>& loudness, Watch& watch);

 private:
  void measure(const Watch& watch);
  std::optional<double> estimate() const;

  std::vector<Layer> layers_;
  Production& production_;
  Sample margin_;  // that the master looks to either side
  Sample first_;   // that may be asked for
  SoundGraph graph_;
  Sample measured_;
};

}  // namespace sonoreel
