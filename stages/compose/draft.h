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
  double liveliness = 0;                                 // of the film as a whole, 0 to 1
  Sample peak = 0;                                       // what the music builds to
  std::vector<std::pair<Sample, Sample>> darkness = {};  // black for long enough that the music stops
  Sample last_light = 0;                                 // the end of the last frame that is not black
  Sample cadence = 0;                                    // where the final chord arrives

  // Whether a part is in the arrangement at a moment.
  bool plays(Part part, Sample at) const;
  // Whether a cue has chosen the layers at a moment, in place of the arrangement.
  bool is_cast(Sample at) const;
  bool is_dark(Sample at) const;
  std::span<const Bar> bars_of(const Section& section) const;
  // The same for every visit to a material.
  Random random_for(std::string_view what, const Section& section) const {
    return random.fork(what).fork(static_cast<uint64_t>(section.material));
  }

  void add(Part part, Sample start, Sample end, int pitch, double velocity) {
    music.notes[part].push_back({start, end, std::clamp(pitch, 0, 127), static_cast<float>(velocity)});
  }
};

// A cut from this weight up is a big one: it is led into, and struck low as well as high.
constexpr double kBigCut = 0.7;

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
void write_bass(Draft& draft);            // groove.cc
void write_arp(Draft& draft);             // groove.cc
void write_melody(Draft& draft);          // melody.cc
void write_drums(Draft& draft);           // groove.cc
void balance(Draft& draft);               // arrangement.cc
void mark_cuts(Draft& draft);             // accents.cc
void mark_impacts(Draft& draft);          // impacts.cc

}  // namespace sonoreel
