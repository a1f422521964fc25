#include "stages/elements/instruments/pitch_map.h"

#include "stages/base/numbers.h"

namespace sonoreel {

double PitchMap::operator()(double hz, double p, const Tonality& key, int degree) const {
  constexpr double kLowest = 20;
  constexpr double kHighest = 20000;
  const double exponent = is_signed ? p : 2 * unit(p) - 1;
  const double piano = exponent > 0 ? 4186 / hz : hz / 27.5;
  hz *= std::pow(span == Span::kPiano ? piano : span == Span::kTwoOctaves ? 4 : 2, exponent);

  if (rounding == Rounding::kSemitone) {
    hz = note_hz(std::floor(hz_note(hz) + 0.5));
  } else if (rounding != Rounding::kNone) {
    // The nearest of the scale's degrees, or of every second one from the chord's; the upper in a tie.
    const int notes = rounding == Rounding::kScale ? 7 : rounding == Rounding::kTriad ? 3 : 4;
    const double note = hz_note(hz);
    double best = INFINITY;
    for (int i = 0; i < notes; ++i) {
      const int pitch = key.tonic + key.semitones(degree + 2 * i);
      const double near = pitch + 12 * std::floor((note - pitch) / 12 + 0.5);
      if (std::pair(std::abs(near - note), -near) < std::pair(std::abs(best - note), -best)) best = near;
    }
    hz = note_hz(best);
  }

  if (overflow == Overflow::kLimit) return std::clamp(hz, kLowest, kHighest);
  while (hz < kLowest) hz *= 2;
  while (hz > kHighest) hz /= 2;
  return hz;
}

}  // namespace sonoreel
