#include "stages/elements/instruments/statson_core.h"

#include "stages/base/numbers.h"

namespace sonoreel {

void StatSonCore::listen(std::span<const float> sound, bool follows_level) {
  const PitchTracker::Reading heard = tracker_.read(sound);
  if (heard.amplitude > 1e-5 && std::isfinite(heard.hz)) basis_ = heard.hz;
  level_ = !follows_level ? 1 : std::isfinite(heard.amplitude) ? heard.amplitude : 0;
}

void StatSonCore::decide(const Steering& steering, double seconds) {
  const auto choose = [](double share, int among) { return std::min(static_cast<int>(share * among), among - 1); };
  const Tonality key{steering.key_map ? choose(*steering.key_map, 12) : steering.key.tonic, steering.key.mode};
  const double note = hz_note(steering.map(basis_, steering.pitch_map, key,
                                           steering.chord_map ? choose(*steering.chord_map, 7) : steering.degree));
  const double share = steering.glide == 0 ? 1 : -std::expm1(-seconds / steering.glide);
  note_ = mix(note_, note, share);
  amplitude_ = mix(amplitude_, level_, share);
}

}  // namespace sonoreel
