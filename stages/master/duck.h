#pragma once

#include <vector>

#include "stages/master/loudness.h"

namespace sonoreel {

// The gain, in dB for each of the meter's steps, that holds a score at least `depth` LU under the film's sound while
// that is active. It is down before the sound starts, stays down through short pauses, and comes back slowly.
// `score_gain` is in dB, and is applied to the score's powers first.
std::vector<float> ducking_curve(const Loudness& film, const Loudness& score, double score_gain, double depth);

}  // namespace sonoreel
