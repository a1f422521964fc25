#pragma once

#include <algorithm>
#include <string_view>

#include "stages/base/numbers.h"

namespace sonoreel {

// How far through a whole job a stage's own progress is, by the stages' usual shares of the time.
inline double overall_progress(std::string_view stage, double done) {
  struct Share {
    std::string_view stage;
    double from;
    double to;
  };
  constexpr Share kShares[] = {{"look", 0, 0.8}, {"render", 0.8, 0.9}, {"encode", 0.9, 0.97}, {"write", 0.97, 1}};
  const auto* share = std::ranges::find(kShares, stage, &Share::stage);
  return share == std::end(kShares) ? done : mix(share->from, share->to, done);
}

}  // namespace sonoreel
