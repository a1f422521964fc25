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
  double liveliness = 0;            // of the film's opening, 0 to 1
  Sample peak = 0;                  // what the music builds to
  std::vector<Span> darkness = {};  // black for long enough that the music stops
  Sample last_light = 0;            // the end of the last frame that is not black
  Sample cadence = 0;               // where the final chord arrives

  std::vector<Sample> marked = {};  // the cuts that are struck
  std::vector<int> restarts = {};   // beats on which a bar starts, however long the one before has been

  // In a revision: what is kept of earlier takes, from bar line to bar line. Each list lies within the one before.
  std::vector<Passage> kept_beats = {};
  std::vector<Passage> kept_chords = {};
  std::vector<Passage> kept_notes = {};

  // Whether a part is in the arrangement at a moment.
  bool plays(Part part, Sample at) const;
  // Whether a cue has chosen the layers at a moment, in place of the arrangement.
  bool is_cast(Sample at) const;
  bool is_dark(Sample at) const { return span_at(darkness, at) != nullptr; }
  bool is_spoken(Sample at) const { return span_at(direction.speech, at) != nullptr; }
  // Whether nothing that is written for a section would be heard, since an earlier take's notes stand there.
  bool is_kept(const Section& section) const;
  double density_at(Sample at) const;
  // The bar line that is nearest to a moment, the end of the film being one.
  Sample bar_line_near(Sample at) const;
  // Takes out the notes so far that start in a span.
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

  // Each part's notes are kept in order of their starts.
  Note& add(Part part, Sample start, Sample end, int pitch, double velocity);
};

// A cut from this weight up is a big one: it is led into, and struck low as well as high.
constexpr double kBigCut = 0.7;

// Calm, flowing or busy, as an index into a Writing's figures.
inline int level_of(double drive) { return drive < 0.38 ? 0 : drive < 0.66 ? 1 : 2; }

// The note of a pitch class within the octave that starts at `lowest`.
inline int note_from(int lowest, int pitch_class) { return lowest + wrap(pitch_class - lowest, 12); }

// The steps of a first writing, in the order in which they run:
void trace_intensity(Draft& draft);                     // intensity.cc
void direct_intensity(Draft& draft);                    // intensity.cc
void choose_key(Draft& draft);                          // keys.cc
void divide_into_sections(Draft& draft);                // form.cc
void weigh_shots(Draft& draft);                         // accents.cc
void fit_tempo(Draft& draft);                           // bars.cc
void lay_bars(Draft& draft);                            // bars.cc
void place_cadence(Draft& draft, Sample earliest = 0);  // bars.cc
void square_sections(Draft& draft);                     // bars.cc
void recognise_scenes(Draft& draft);                    // form.cc
void modulate(Draft& draft);                            // keys.cc
void arrange(Draft& draft);                             // arrangement.cc
void write_harmony(Draft& draft);                       // harmony.cc
void write_pad(Draft& draft);                           // pad.cc
void write_figures(Draft& draft);                       // groove.cc
void write_melody(Draft& draft);                        // melody.cc
void prepare_climax(Draft& draft);                      // arrangement.cc
void balance(Draft& draft);                             // arrangement.cc
void mark_cuts(Draft& draft);                           // accents.cc
void mark_impacts(Draft& draft);                        // impacts.cc
void make_room_for_speech(Draft& draft);                // speech_room.cc

// What a revision does in place of some of those, or beside them:
void carry_intensity(Draft& draft, const std::vector<Passage>& passages);  // revision.cc
void join_beats(Draft& draft, std::vector<Passage> passages);              // seams.cc
void carry_sections(Draft& draft, const std::vector<Passage>& passages);   // carried_form.cc
void open_revised_spans(Draft& draft);                                     // revision.cc
void restore_kept_notes(Draft& draft);                                     // revision.cc

// The passages less a span. Locked ones lose nothing.
std::vector<Passage> without(const std::vector<Passage>& passages, Span span);
// The cues that the kept music must stop following, which count as played, and then those that it has yet to follow.
std::vector<Cue> revisions_of(const Direction& direction);
// The bars that such a cue has written again.
Span bars_revised_by(const Draft& draft, const Cue& cue);

}  // namespace sonoreel
