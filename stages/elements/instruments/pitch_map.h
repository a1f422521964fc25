#pragma once

#include "stages/base/pitch.h"

namespace sonoreel {

// StatSon's pitch algorithms.
struct PitchMap {
  enum class Span { kOneOctave, kTwoOctaves, kPiano };
  enum class Rounding { kNone, kSemitone, kScale, kTriad, kSeventh };
  enum class Overflow { kOctave, kLimit };

  static constexpr double kMiddleC = 261.63;

  Span span = Span::kOneOctave;
  bool is_signed = false;
  Rounding rounding = Rounding::kNone;
  Overflow overflow = Overflow::kOctave;

  // Moves `hz` by the mapped statistic `p` (0 to 1, or -1 to 1 if signed), rounds it in the key or to the chord on
  // one of its degrees (from 0), and brings it within 20 Hz to 20 kHz.
  double operator()(double hz, double p, const Tonality& key, int degree) const;
};

}  // namespace sonoreel
