#pragma once

#include <optional>
#include <span>

#include "stages/dsp/pitch_tracker.h"
#include "stages/elements/instruments/pitch_map.h"

namespace sonoreel {

// What the StatSon layer and the plug-in share: from a sound and some statistics to a pitch and a level. Once it is
// made, it allocates nothing.
class StatSonCore {
 public:
  // The paper smooths each change over this many samples.
  static constexpr int kSmoothing = 20;

  struct Steering {
    PitchMap map;
    double pitch_map = 0.5;
    Tonality key;
    int degree = 0;
    // From 0 to 1, in place of the key's tonic and the degree.
    std::optional<double> key_map;
    std::optional<double> chord_map;
    double glide = 0;  // seconds
  };

  // The table of modes is built on first use, which must not be in an audio callback.
  explicit StatSonCore(int sample_rate) : tracker_(sample_rate) { Tonality().semitones(0); }

  int hop() const { return tracker_.hop(); }
  int span() const { return tracker_.span(); }

  // Takes span() samples. Silence has no pitch, so the last one stays.
  void listen(std::span<const float> sound, bool follows_level);
  // Goes back to middle C at full level.
  void ignore_sound() { basis_ = PitchMap::kMiddleC, level_ = 1; }
  // `seconds` have passed since the last time; an infinity the first.
  void decide(const Steering& steering, double seconds);

  double hz() const { return note_hz(note_); }
  double amplitude() const { return amplitude_; }

 private:
  PitchTracker tracker_;
  double basis_ = PitchMap::kMiddleC;
  double level_ = 1;
  double note_ = 60;
  double amplitude_ = 0;
};

}  // namespace sonoreel
