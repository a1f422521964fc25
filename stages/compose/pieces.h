#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/compose/composer.h"

namespace sonoreel {

// Where a piece is heard. One with an out point has its last chord there, and rings on until `end`.
struct Placement : Span {
  std::optional<Sample> cadence = {};
};

// One piece to compose. Its direction's times are the film's.
struct Commission {
  Placement place;
  Direction direction;
  Random random;
  std::string style = {};
  std::string theme = {};
  std::string recipe = {};
};

// Composes each piece for its own stretch of the film, and joins them with rests between. There is at least one, and
// they are in order and apart.
Take compose(const Reading& reading, const FrameStore& frames, const std::vector<Commission>& commissions);

// The passages of a take that some matches show, each within one of its pieces.
std::vector<Passage> passages_of(const Take& take, const std::vector<Match>& matches);

}  // namespace sonoreel
