// The take while it is being written, and the steps that write it. Private to stages/compose.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "stages/base/numbers.h"
#include "stages/base/random.h"
#include "stages/compose/direction.h"
#include "stages/compose/take.h"

namespace sonoreel {

struct Draft {
  const Reading& reading;
  const Clock& clock;
  const FrameStore& frames;
  const Direction& direction;
  Random random;

  Take music = {};
  double liveliness = 0;                                 // of the film's opening, 0 to 1
  Sample peak = 0;                                       // what the music builds to
  std::vector<std::pair<Sample, Sample>> darkness = {};  // black for long enough that the music stops
  Sample last_light = 0;                                 // the end of the last frame that is not black
  Sample cadence = 0;                                    // where the final chord arrives

  std::vector<Sample> marked = {};  // the cuts that are struck
  std::vector<int> restarts = {};   // beats on which a bar starts, however long the one before has been

  // Whether a part is in the arrangement at a moment.
  bool plays(Part part, Sample at) const;
  // Whether a cue has chosen the layers at a moment, in place of the arrangement.
  bool is_cast(Sample at) const;
  bool is_dark(Sample at) const;
  // Takes out the notes that start in a span.
  void clear(Part part, Sample from, Sample until);
  std::span<const Bar> bars_of(const Section& section) const;
  // Choices are keyed by what they are for, never by a count over the film, so that a change in one place leaves the
  // others alone. This is the same for every visit to a material.
  Random random_for(std::string_view what, const Section& section) const {
    return random.fork(what).fork(section.look);
  }
  Random random_at(Part part, double beat) const {
    return random.fork(static_cast<uint64_t>(part)).fork(static_cast<uint64_t>(nearest(48 * beat)));
  }
  // When a player sounds a note that is written on this beat: swung, and a little loose.
  Sample played_at(Part part, double beat) const;
  // How busy the figures are at a moment, from 0 to 1.
  double drive_at(const Section& section, Sample at) const;

  void add(Part part, Sample start, Sample end, int pitch, double velocity) {
    music.notes[part].push_back({start, end, std::clamp(pitch, 0, 127), static_cast<float>(velocity)});
  }
};

// A cut from this weight up is a big one: it is led into, and struck low as well as high.
constexpr double kBigCut = 0.7;

// Calm, flowing or busy, as an index into a Writing's figures.
inline int level_of(double drive) { return drive < 0.38 ? 0 : drive < 0.66 ? 1 : 2; }

// The note of a pitch class within the octave that starts at `lowest`.
inline int note_from(int lowest, int pitch_class) { return lowest + wrap(pitch_class - lowest, 12); }

// In the order in which they run:
void trace_intensity(Draft& draft);       // intensity.cc
void choose_key(Draft& draft);            // harmony.cc
void divide_into_sections(Draft& draft);  // form.cc
void weigh_shots(Draft& draft);           // accents.cc
void fit_tempo(Draft& draft);             // bars.cc
void lay_bars(Draft& draft);              // bars.cc
void recognise_scenes(Draft& draft);      // form.cc
void arrange(Draft& draft);               // arrangement.cc
void write_harmony(Draft& draft);         // harmony.cc
void write_pad(Draft& draft);             // pad.cc
void write_figures(Draft& draft);         // groove.cc
void write_melody(Draft& draft);          // melody.cc
void prepare_climax(Draft& draft);        // arrangement.cc
void balance(Draft& draft);               // arrangement.cc
void mark_cuts(Draft& draft);             // accents.cc
void mark_impacts(Draft& draft);          // impacts.cc

}  // namespace sonoreel
