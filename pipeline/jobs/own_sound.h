#pragma once

#include <mutex>
#include <optional>

#include "stages/look/reading.h"
#include "stages/master/loudness.h"
#include "stages/media/film.h"
#include "stages/media/sound_reader.h"

namespace sonoreel {

// The film's own sound, and what is found in it. Each is worked out when it is first asked for, and then kept, so that
// all the takes of a preview share them. Any thread may ask.
class OwnSound {
 public:
  OwnSound(const Film& film, const Reading& reading, std::vector<int> tracks)
      : path_(film.has_sound() ? film.path : ""),
        clock_(reading.clock),
        origin_(reading.timing.origin.value()),
        tracks_(std::move(tracks)) {}

  bool serves(const Clock& clock, const std::vector<int>& tracks) const {
    return clock.rate() == clock_.rate() && tracks == tracks_;
  }

  // Null if it has none that can be decoded.
  const Recording* recording(const Watch& watch);
  // Null too if that is silent.
  const SoundSpool* audible(const Watch& watch);
  const Loudness& loudness(const Watch& watch);
  const std::vector<Span>& speech(const Watch& watch);

 private:
  std::string path_;
  Clock clock_;
  double origin_;
  std::vector<int> tracks_;
  std::recursive_mutex mutex_;
  bool is_read_ = false;
  std::optional<Recording> recording_;
  std::optional<Loudness> loudness_;
  std::optional<std::vector<Span>> speech_;
};

}  // namespace sonoreel
