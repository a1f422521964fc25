#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stages/base/settings.h"
#include "stages/compose/cue.h"
#include "stages/compose/take.h"
#include "stages/compose/writing.h"
#include "stages/look/reading.h"

namespace sonoreel {

// Music of an earlier take that may stand in a span of this film.
struct Passage : Match {
  const Take* take = nullptr;
  const Piece* piece = nullptr;  // of that take, in which it lies
  bool locked = false;
};

// What the user asks of the composer.
struct Direction {
  static Keys keys();
  static Direction read(const Settings& settings);

  std::optional<Tonality> key;
  std::optional<int> mode;
  double mood = 0;
  bool modulates = true;
  std::vector<Chord> chords;
  int bars_per_chord = 1;
  double sevenths = 0.3;
  double ninths = 0;
  std::vector<int> modes = {kPhrygian, kMinor, kMinor, kDorian, kDorian, kMixolydian, kMajor, kMajor, kLydian};
  std::array<std::vector<std::vector<int>>, 2> progressions;  // by degree from 0, for major keys and for minor ones
  bool loops = false;
  std::optional<double> tempo;
  double slowest = 66;
  double fastest = 120;
  int beats_per_bar = 4;
  bool strict_bars = false;
  double swing = 0.5;
  double swung = 0.5;  // the length, in beats, of the notes that swing
  double rubato = 0;
  double looseness = 0;
  double intensity = 0.5;
  double density = 0.5;
  double accents = 0.5;
  double impacts = 0.5;
  bool accelerates = true;
  bool crashes = false;
  double breath = 0;
  int breakdown = 0;
  double finale = 0.35;
  std::optional<double> section_seconds;
  PerPart<bool> steady{};  // parts that never rest

  // Filled in from the rest of the score:
  PerPart<Writing> writing = usual_writings();
  PerPart<bool> played{};  // parts that some layer plays
  std::function<Point(Sample)> motif_path;
  std::vector<Cue> cues;
  std::vector<Span> speech;       // to make room for
  std::vector<Theme> themes;      // to use in place of new ones
  bool starts_at_once = false;    // even in the dark
  std::optional<Sample> cadence;  // where the last chord must arrive
  std::vector<Passage> kept;      // in order
  std::vector<Passage> locked;
  std::vector<Cue> withdrawn;  // that the kept take was written to, and the score no longer has

  // The last cue at `sample` that says something about `field`.
  template <class Says>
  const Cue* cue_at(Sample sample, Says says) const {
    for (auto cue = cues.rbegin(); cue != cues.rend(); ++cue) {
      if (cue->holds(sample) && says(*cue)) return &*cue;
    }
    return nullptr;
  }
};

}  // namespace sonoreel
