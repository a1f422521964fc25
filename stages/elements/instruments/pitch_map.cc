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
    const Chord notes =
        rounding == Rounding::kScale ? key.scale() : key.chord_on(degree, rounding == Rounding::kTriad ? 3 : 4);
    hz = note_hz(notes.nearest_note(hz_note(hz)));
  }

  if (overflow == Overflow::kLimit) return std::clamp(hz, kLowest, kHighest);
  while (hz < kLowest) hz *= 2;
  while (hz > kHighest) hz /= 2;
  return hz;
}

}  // namespace sonoreel
