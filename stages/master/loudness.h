#pragma once

#include <memory>
#include <vector>

#include "stages/base/sound.h"
#include "stages/base/watch.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// A sound's levels by ITU-R BS.1770. Silence, and what the gate takes for it, is minus infinity.
struct Loudness {
  static constexpr int kStepsPerSecond = 10;

  double integrated = -INFINITY;  // LUFS
  double range = 0;               // LU
  float true_peak = 0;            // as a gain
  std::vector<float> powers;      // K-weighted, for each step; 1 is 0 LUFS

  // The loudest that any stretch of this length is, in LUFS.
  double most_over(double seconds) const;
  // Over some spans, with no gate.
  double mean_over(const std::vector<Span>& spans, const Clock& clock) const;
  Levels levels() const {
    return {integrated, std::isfinite(integrated) ? range : integrated, to_db(true_peak), most_over(0.4), most_over(3)};
  }
};

class LoudnessMeter {
 public:
  explicit LoudnessMeter(int sample_rate);
  ~LoudnessMeter();

  // Blocks come in order.
  void add(const Block& block);
  Loudness finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// A sound shorter than the standard's 400 ms window is measured as if it repeated.
Loudness measure_loudness(const SoundSource& source, const Clock& clock, const Watch& watch);

}  // namespace sonoreel
