#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pipeline/graphs/sound_graph.h"
#include "pipeline/jobs/production.h"
#include "stages/master/level.h"

namespace sonoreel {

// A mix on its way to delivery: faded, blended with the film's own sound, and brought to its loudness.
class Master {
 public:
  // `mix` and `production` must outlive it and the sounds that it gives.
  // Of a mix that `is_partial`, the loudness is taken on trust, and nothing is measured.
  Master(const Mix& mix, Production& production, Watch& watch, bool is_partial = false);

  // Calls `encode` with the finished sound. For a lossy format it returns the true peak after decoding, and is
  // called again with a lower ceiling until that is within the limit.
  void deliver(bool lossy, const std::function<float(const FinishedSound&)>& encode);

  // Only after that. The stems are the mix's, and then the film's own sound if it is blended in.
  std::vector<FinishedSound> stems() const;
  const Loudness& loudness() const { return levelled_.loudness; }

 private:
  SoundSource as_score(const SoundSpool& spool) const;
  void blend(const SoundSpool& original);
  FinishedSound finished(SoundSource signal, uint64_t dither_seed) const;

  const Mix& mix_;
  Production& production_;
  const OutputSettings& output_;
  const Clock& clock_;
  Watch& watch_;
  std::shared_ptr<const Ducking> ducking_;
  SoundSource original_;
  SoundSource whole_;
  Loudness before_;
  Levelled levelled_;
  bool is_partial_;
  bool lossy_ = false;
};

}  // namespace sonoreel
