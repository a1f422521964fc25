#pragma once

#include <array>
#include <vector>

#include "stages/compose/take.h"

namespace sonoreel {

// Finds the sections whose notes have all been moved by one interval in a DAW. It keeps a reference to the take.
class Transposition {
 public:
  explicit Transposition(const Take& take) : take_(take), tallies_(take.sections.size()) {}

  // A note as it came back, with the take's own notes of that layer.
  void add(double beat, int pitch, const std::vector<Note>& own);
  // Moves the chords and the keys with them, so that whatever is written beside them later is in their key.
  void apply(Take& take) const;

 private:
  struct Tally {
    int notes = 0;
    std::array<int, 12> raised{};  // how many of them lie so many semitones over one that was there
  };

  const Take& take_;
  std::vector<Tally> tallies_;
};

}  // namespace sonoreel
