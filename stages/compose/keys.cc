// The key, from the film's palette, and the near keys that a longer film visits.
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// The opening, the ending and every scene of a short film are at home. Other scenes have a near key of their own.
Tonality key_of(const Draft& draft, const Section& section) {
  const Tonality home = draft.music.key;
  const bool last = &section == &draft.music.sections.back();
  if (!draft.direction.modulates || section.material == 0 || last || draft.clock.duration() < 60) return home;
  Random random = draft.random_for("key", section);
  const int move = random.pick(std::array{3.0, draft.direction.mode ? 0.0 : 2.0, 1.0, 1.0});
  if (move == 0) return home;
  if (move > 1) return {(home.tonic + (move == 2 ? 5 : 7)) % 12, home.mode};
  // The relative major or minor: the same notes around another centre.
  const int degree = wrap((home.is_minor() ? kMajor : kMinor) - home.mode, 7);
  return home.mode < kLocrian ? Tonality{(home.tonic + home.semitones(degree)) % 12, home.is_minor() ? kMajor : kMinor}
                              : home;
}

}  // namespace

void choose_key(Draft& draft) {
  const Direction& direction = draft.direction;
  // Means over the whole film, which a re-encode at another size hardly moves.
  Rgb colour;
  double saturation = 0;
  double seen = 1e-9;
  for (int i = 0; i < draft.clock.frames(); ++i) {
    const FrameMeasure& measure = draft.reading.measures[i];
    const double weight = measure.presence() * draft.clock.seconds(draft.clock.start(i + 1) - draft.clock.start(i));
    seen += weight;
    colour = colour + (measure.colour - colour) * static_cast<float>(weight / seen);
    saturation = mix<double>(saturation, measure.saturation, weight / seen);
  }
  // The colour wheel lies on the circle of fifths, with red at C. Most footage is orange or teal, so light and
  // saturation each turn it further towards the sharps.
  const double x = colour.r - (colour.g + colour.b) / 2;
  const double y = std::numbers::sqrt3 / 2 * (colour.g - colour.b);
  const double hue = std::hypot(x, y) > 0.02 ? std::atan2(y, x) / kTurn : 0;
  const int fifths = nearest(12 * hue + 14 * colour.luma() + 7 * saturation);
  const double light = ramp(colour.luma(), 0.05, 0.6) * 0.75 + ramp(saturation, 0.1, 0.5) * 0.25 + 0.6 * direction.mood;

  Tonality key{
      wrap(int64_t{7} * fifths, 12),
      direction.modes[std::clamp(static_cast<int>(light * count(direction.modes)), 0, count(direction.modes) - 1)]};

  // A given progression implies the key that holds most of its notes, on its first root.
  if (!direction.chords.empty()) {
    key.tonic = direction.chords[0].root;
    const auto fit = [&](int mode) {
      int held = 0;
      for (const Chord& chord : direction.chords) {
        for (const int interval : chord.intervals)
          held += Tonality{key.tonic, mode}.scale().holds(chord.root + interval) ? 1 : 0;
      }
      return held;
    };
    key.mode =
        std::ranges::max(std::array{kMajor, kMinor, kDorian, kMixolydian, kLydian, kPhrygian, kHarmonicMinor}, {}, fit);
  }
  draft.music.key = direction.key.value_or(key);
  draft.music.key.mode = direction.mode.value_or(draft.music.key.mode);
}

void modulate(Draft& draft) {
  for (Section& section : draft.music.sections) section.key = key_of(draft, section);
}

}  // namespace sonoreel
