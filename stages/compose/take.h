#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "stages/base/clock.h"
#include "stages/base/pitch.h"
#include "stages/look/match.h"

namespace sonoreel {

// The lines of the arrangement. Layers choose which one they play.
enum class Part { kPad, kBass, kLead, kArp, kKick, kTick, kAccent, kImpact };
constexpr int kParts = 8;
inline std::vector<std::string> part_names() {
  return {"pad", "bass", "lead", "arp", "kick", "tick", "accent", "impact"};
}

inline bool is_drum(Part part) { return part == Part::kKick || part == Part::kTick; }

// Its notes are long, and start again where something has interrupted them.
inline bool is_held(Part part) { return part == Part::kPad || part == Part::kBass; }
// The drum parts' notes are General MIDI's.
constexpr int kKickNote = 36;
constexpr int kSnareNote = 38;
constexpr int kTomNote = 41;
constexpr int kTickNote = 42;
constexpr int kOpenHatNote = 46;
constexpr int kCrashNote = 49;

template <class T>
struct PerPart : std::array<T, kParts> {
  using std::array<T, kParts>::operator[];
  T& operator[](Part part) { return (*this)[static_cast<size_t>(part)]; }
  const T& operator[](Part part) const { return (*this)[static_cast<size_t>(part)]; }
};

struct Note {
  Sample start = 0;
  Sample end = 0;
  int pitch = 60;
  float velocity = 1;             // as an amplitude, 0 to 1
  std::optional<float> pan = {};  // from -1 to 1, if it marks something that has a place in the frame
};

// Sorts notes, rounds them to what a take's file holds, and ends each before the next of its pitch, as on a keyboard.
void make_playable(std::vector<Note>& notes);

// Which notes a layer plays.
struct Performance {
  Part part;
  int transpose = 0;
  int lowest = 0;
  int highest = 127;
};

struct Shot {
  int first_frame = 0;
  Sample start = 0;
  Sample end = 0;
  std::string transition;  // how it begins: start, cut, dissolve or fade
  double weight = 0;       // how much that beginning matters, 0 to 1
};

struct Section {
  Sample start = 0;
  Sample end = 0;
  int material = 0;   // sections that show the same scene share it
  uint64_t look = 0;  // of the material where it is first seen, in a few coarse steps
  int visit = 0;      // how often the material has been heard before
  double intensity = 0;
  std::string role;  // intro, calm, flow, build, peak or ending; or rest, between pieces
  Tonality key;
  PerPart<bool> parts{};
  int pad_centre = 62;  // the register, as notes
  int lead_centre = 74;
};

struct Bar {
  int first_beat = 0;
  int beats = 4;
};

struct ChordSpan {
  Sample start = 0;
  Sample end = 0;
  Chord chord;
  Tonality key;
};

// Two bars of a tune.
struct MotifNote {
  int step = 0;  // of the scale, from the first note
  double beat = 0;
  double length = 1;

  bool operator==(const MotifNote&) const = default;
};
using Motif = std::vector<MotifNote>;

// What makes a material recognisable.
struct Theme {
  uint64_t look = 0;
  Motif motif;
};

// A stretch of music with its own beginning and end.
struct Piece : Span {
  Sample cadence = 0;  // where its last chord arrives
  Tonality key = {};
  double tempo = 0;
  std::string style = {};  // if it has one of its own
  std::string theme = {};
  std::string recipe = {};  // what its [[piece]] asked for, beside its place
};

// What the composer decided: plain data, read by the instruments, the report and the MIDI file. All lists are in
// order of time, and shots, sections, beats and chords each cover the whole film.
struct Take {
  Tonality key;
  double tempo = 0;  // the one that the map stays near, in beats a minute
  std::vector<Piece> pieces;
  std::vector<Shot> shots;
  std::vector<Section> sections;
  std::vector<Sample> beats;  // their starts, and then the end of the last, which is not before the film's
  std::vector<Bar> bars;
  std::vector<ChordSpan> chords;
  std::vector<Motif> motifs;  // one for each material
  PerPart<std::vector<Note>> notes;
  // From a MIDI file: what a layer, by name, plays in place of a part's notes.
  std::map<std::pair<std::string, Part>, std::vector<Note>> edited;
  std::vector<Span> rises;  // the bars that lead into a big moment

  static constexpr int kIntensityRate = 10;
  std::vector<float> intensity;  // this many values a second, 0 to 1
  int sample_rate = 48000;
  std::vector<Match> kept;  // the spans whose notes come from an earlier take; not saved

  double intensity_at(Sample sample) const;
  // Beats from the start, with their fraction, and back. Both carry on past the ends at the tempo there.
  double beat_at(Sample sample) const;
  Sample time_of(double beat) const;
  double tempo_at(Sample sample) const;
  // From 0 to 1 through each rise, and 0 elsewhere.
  double rise_at(Sample sample) const;
  // As they are written, before any transposition.
  std::vector<Note> notes_of(const std::string& layer, const Performance& performance) const;
  // The whole bars that hold a span.
  Span bars_around(Span span) const;
  const ChordSpan& chord_at(Sample sample) const;
  const Section& section_at(Sample sample) const;
  // Those of its materials, in the order in which they are first heard.
  std::vector<Theme> themes() const;

  // The same music at another sample rate, and taking `stretch` times as long.
  Take retimed(int rate, double stretch = 1) const;
};

// Numbers the materials of a take that is put together from others, in the order in which they are first asked for.
class Materials {
 public:
  explicit Materials(Take& take) : take_(take) {}
  int number_of(const Theme& theme);

 private:
  Take& take_;
  std::multimap<uint64_t, int> by_look_;
};

// The last of `items` that starts at or before `sample`; the first if none does.
template <class Items>
const auto& item_at(const Items& items, Sample sample) {
  const auto next = std::ranges::upper_bound(items, sample, {}, [](const auto& item) { return item.start; });
  return next == items.begin() ? *next : next[-1];
}

}  // namespace sonoreel
