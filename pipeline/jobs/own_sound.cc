#include "pipeline/jobs/own_sound.h"

#include "stages/master/speech.h"

namespace sonoreel {

const Recording* OwnSound::recording(const Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (!is_read_ && !path_.empty()) recording_ = read_sound(path_, tracks_, clock_, origin_, watch);
  is_read_ = true;
  return recording_ ? &*recording_ : nullptr;
}

const SoundSpool* OwnSound::audible(const Watch& watch) {
  const Recording* own = recording(watch);
  return own != nullptr && own->sound.is_audible() ? &own->sound : nullptr;
}

const Loudness& OwnSound::loudness(const Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (loudness_) return *loudness_;
  const SoundSpool* sound = audible(watch);
  return loudness_.emplace(sound != nullptr ? measure_loudness(sound->source(), clock_, watch) : Loudness());
}

const std::vector<Span>& OwnSound::speech(const Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (speech_) return *speech_;
  const SoundSpool* sound = audible(watch);
  return speech_.emplace(sound != nullptr ? find_speech(sound->source(), clock_, watch) : std::vector<Span>());
}

}  // namespace sonoreel
