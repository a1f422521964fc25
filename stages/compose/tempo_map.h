#pragma once

#include <vector>

#include "stages/base/clock.h"

namespace sonoreel {

// A moment that should fall on a beat, and how much that matters.
struct Anchor {
  enum class Kind {
    kAccent,   // wants a strong beat, and passes if the tempo would have to move for it
    kOpening,  // of a section, which wants to start a phrase, and may take a slightly new tempo
    kHit,      // wants any beat, at the cost of a change of tempo
    kCue,      // the same, and starts a bar even if the one before is then out of the metre
    kLanding,  // of a pulse, which wants any beat
  };

  Sample at;
  double weight;
  Kind kind = Kind::kAccent;
  double period = 0;  // of the beats that lead up to it, if the picture sets them
};

// The length of a beat, in samples: what is wanted, and the range that it should seldom leave.
struct Period {
  double wanted;
  double shortest;
  double longest;
  int metre = 4;
  double rubato = 0;
};

struct BeatMap {
  std::vector<Sample> beats;  // from 0 until the end or just past it
  std::vector<int> restarts;  // those that start a bar, however long the one before has been
};

// A steady pulse, whose tempo is chosen so that as much as can be falls on strong beats. Anchors are in order.
BeatMap fit_beats(const std::vector<Anchor>& inner, Sample length, const Period& period);

}  // namespace sonoreel
