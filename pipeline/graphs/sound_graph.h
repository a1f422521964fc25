#pragma once

#include <vector>

#include "pipeline/score/ensemble.h"
#include "stages/master/loudness.h"

namespace sonoreel {

// The layers played and summed, before mastering.
struct Mix {
  SoundSpool sum;
  Loudness loudness;
  std::vector<SoundSpool> stems;  // one for each layer, with its own share of the reverb, if asked for
};

// The sound graph. The result is the same to the bit whatever the number of threads, and with or without stems.
class SoundGraph {
 public:
  // The layers and the ensemble must outlive it. One that starts later than 0 measures no loudness, and agrees with the
  // whole film's sound from lead_in() after that.
  SoundGraph(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Sample start = 0);
  ~SoundGraph();

  // Plays on until at least `end`.
  void play_until(Sample end, Watch& watch);
  Sample position() const { return position_; }
  Mix& mix() { return mix_; }
  const Mix& mix() const { return mix_; }
  // Plays the rest.
  Mix finish(Watch& watch);

  // How long the reverb takes to fill, to within 48 dB.
  static Sample lead_in(const Ensemble& ensemble);

 private:
  class Bus;

  std::vector<Layer>& layers_;
  Sample position_;
  Mix mix_;
  std::vector<Bus> rooms_;
  std::vector<Bus> stem_buses_;
  std::optional<LoudnessMeter> meter_;
};

inline Mix render(std::vector<Layer>& layers, const Ensemble& ensemble, bool with_stems, Watch& watch) {
  return SoundGraph(layers, ensemble, with_stems).finish(watch);
}

}  // namespace sonoreel
