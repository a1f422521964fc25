#pragma once

#include <vector>

#include "stages/base/watch.h"
#include "stages/look/match.h"
#include "stages/look/signature.h"

namespace sonoreel {

// What a film has in common with an earlier edit.
struct Kinship {
  std::vector<Match> matches;  // in order and apart, on the film's clock
  // How many times as long the same frames now last, as when 24 a second are shown at 25. Shifts apply after this.
  double stretch = 1;
  bool is_same_film = false;

  Sample matched() const;
};

// Finds the same picture through trims, insertions, reordering, a grade, a title, or another size or frame rate.
Kinship find_matches(const Signature& earlier, const Reading& reading, const Watch& watch);

}  // namespace sonoreel
