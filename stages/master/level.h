#pragma once

#include "stages/master/limiter.h"
#include "stages/master/loudness.h"

namespace sonoreel {

struct Levelled {
  Limiter limiter;
  Loudness loudness;  // of the result
};

// Finds the one gain that brings a sound to `lufs` once it is limited to `ceiling`. `before` is the sound's own
// loudness.
Levelled level_to(double lufs, double ceiling, const SoundSource& source, const Loudness& before, const Clock& clock,
                  const Watch& watch);

// The sound under a gain for each sample.
SoundSource with_gain(SoundSource source, std::function<float(Sample)> gain);
// The sound with raised-cosine fades of the given lengths at its two ends.
SoundSource with_fades(SoundSource source, Sample fade_in, Sample fade_out, Sample length);
SoundSource sum_of(SoundSource a, SoundSource b);
// The sound with triangular dither for 16 bits, the same whichever way it is cut into blocks. Silence stays silent.
SoundSource with_dither(SoundSource source, uint64_t seed);

}  // namespace sonoreel
