#pragma once

#include <vector>

#include "stages/base/clock.h"

namespace sonoreel {

// A stretch of a film that shows the same picture as an earlier edit did, `shift` later than it was there.
struct Match : Span {
  Sample shift = 0;
};

// Where a span of the earlier edit lies now, in order. Footage that was put into it belongs to it. Less than `slack` of
// it, at the edge of a match, is the rounding of a frame's time.
std::vector<Span> follow(Span old, const std::vector<Match>& matches, Sample slack = 0);

}  // namespace sonoreel
