#pragma once

#include <memory>
#include <vector>

#include "stages/master/loudness.h"

namespace sonoreel {

enum class DuckFor { kForeground, kSpeech, kAny };

// What is done to a score that is blended with a film's sound, for each of the meter's steps.
struct Ducking {
  static Ducking steady(double db);

  std::vector<float> gains;
  std::vector<float> clearing;  // the share of the speech band that is taken out as well
};

struct DuckSettings {
  double score_gain;  // in dB, before any ducking
  double depth;       // in LU
  DuckFor reason;
};

// Holds a score at least `depth` under the film's sound wherever that asks for room. It is down before the sound
// starts, stays down through short pauses, and comes back slowly.
Ducking duck_under(const Loudness& film, const std::vector<Span>& speech, const Loudness& score,
                   const DuckSettings& settings, const Clock& clock);

// Linear, so that stems still sum to the mix, and with no state, so that any stretch can be made alone.
SoundSource with_ducking(SoundSource source, std::shared_ptr<const Ducking> ducking, int sample_rate);

}  // namespace sonoreel
