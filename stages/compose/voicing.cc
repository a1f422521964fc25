#include "stages/compose/voicing.h"

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

std::vector<int> tones_between(const Chord& chord, int low, int high) {
  std::vector<int> notes;
  for (int note = low; note <= high; ++note) {
    // Of two notes a semitone apart, a hand keeps the upper one in the lowest octave, where they would be mud.
    if (chord.holds(note) && (!notes.empty() || !chord.holds(note + 1) || note == high)) notes.push_back(note);
  }
  return notes;
}

// A left hand: wide at the bottom, and close above the tenth.
Shape open_shape(const Chord& chord, const Writing& writing) {
  const int bass = note_from(writing.low, chord.bass);
  std::vector<int> notes = {bass, chord.nearest_note(bass + 7.1)};
  for (int note = std::max(bass + 10, notes.back() + 2); note <= writing.high; ++note) {
    if (chord.holds(note) && note > notes.back() + 1) notes.push_back(note);
  }
  return {notes, std::min(count(notes), 4)};
}

// The easiest shape within four frets that has the bass note lowest and misses least of the chord.
Shape guitar_shape(const Chord& chord) {
  constexpr std::array kStrings = {40, 45, 50, 55, 59, 64};
  std::vector<int> best;
  double least = INFINITY;
  for (int position = 0; position <= 9; ++position) {
    for (int lowest = 0; lowest < 3; ++lowest) {
      std::vector<int> notes;
      for (int string = lowest; string < count(kStrings) && count(notes) == string - lowest; ++string) {
        for (int note = kStrings[string] + position; note <= kStrings[string] + position + 3; ++note) {
          if (string == lowest ? wrap(note, 12) != chord.bass : !chord.holds(note) || note <= notes.back()) continue;
          notes.push_back(note);
          break;
        }
      }
      if (notes.empty()) continue;
      double cost = position + 0.5 * lowest + 6 * (count(kStrings) - lowest - count(notes));
      for (const int interval : chord.intervals) {
        const bool voiced =
            std::ranges::any_of(notes, [&](int note) { return wrap(note - chord.root - interval, 12) == 0; });
        cost += voiced ? 0 : interval == 3 || interval == 4 ? 20 : 3;
      }
      if (cost < least) least = cost, best = notes;
    }
  }
  return {best, count(best)};
}

}  // namespace

Shape shape_of(const Chord& chord, const Writing& writing) {
  if (writing.voicing == Writing::Voicing::kGuitar) return guitar_shape(chord);
  if (writing.voicing == Writing::Voicing::kOpen) return open_shape(chord, writing);
  std::vector<int> notes = tones_between(chord, writing.low, writing.high);
  const bool rootless = writing.voicing == Writing::Voicing::kRootless && count(chord.intervals) > 3;
  if (rootless) std::erase_if(notes, [&](int note) { return wrap(note, 12) == chord.root; });
  return {notes, std::min(count(notes), std::clamp(count(chord.intervals), 3, 4))};
}

}  // namespace sonoreel
