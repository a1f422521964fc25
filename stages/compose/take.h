#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "stages/base/clock.h"
#include "stages/base/pitch.h"

namespace sonoreel {

// The lines of the arrangement. Layers choose which one they play.
enum class Part { kPad, kBass, kLead, kArp, kKick, kTick, kAccent, kImpact };
constexpr int kParts = 8;
inline std::vector<std::string> part_names() {
  return {"pad", "bass", "lead", "arp", "kick", "tick", "accent", "impact"};
}

inline bool is_drum(Part part) { return part == Part::kKick || part == Part::kTick; }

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
  std::string role;  // intro, calm, flow, build, peak or ending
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
};
using Motif = std::vector<MotifNote>;

// What the composer decided: plain data, read by the instruments, the report and the MIDI file. All lists are in
// order of time, and shots, sections, beats and chords each cover the whole film.
struct Take {
  Tonality key;
  double tempo = 0;  // the one that the map stays near, in beats a minute
  std::vector<Shot> shots;
  std::vector<Section> sections;
  std::vector<Sample> beats;  // their starts, and then the end of the last, which is not before the film's
  std::vector<Bar> bars;
  std::vector<ChordSpan> chords;
  std::vector<Motif> motifs;  // one for each material
  PerPart<std::vector<Note>> notes;
  std::vector<std::pair<Sample, Sample>> rises;  // the bars that lead into a big moment

  static constexpr int kIntensityRate = 10;
  std::vector<float> intensity;  // this many values a second, 0 to 1
  int sample_rate = 48000;

  double intensity_at(Sample sample) const;
  // Beats from the start, with their fraction, and back. Both carry on past the ends at the tempo there.
  double beat_at(Sample sample) const;
  Sample time_of(double beat) const;
  double tempo_at(Sample sample) const;
  // From 0 to 1 through each rise, and 0 elsewhere.
  double rise_at(Sample sample) const;
  // As they are written, before any transposition.
  std::vector<Note> notes_of(const Performance& performance) const;
  const ChordSpan& chord_at(Sample sample) const;
  const Section& section_at(Sample sample) const;
};

// The last of `items` that starts at or before `sample`; the first if none does.
template <class Items>
const auto& item_at(const Items& items, Sample sample) {
  const auto next = std::ranges::upper_bound(items, sample, {}, [](const auto& item) { return item.start; });
  return next == items.begin() ? *next : next[-1];
}

}  // namespace sonoreel
