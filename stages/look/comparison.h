#pragma once

#include "stages/look/likeness.h"

namespace sonoreel {

// How unlike a film is to an earlier edit that has been shifted against it.
struct Comparison {
  // The cost, a second, of calling the picture new. One that is alike in look and in movement costs 0.
  static constexpr double kNewFootage = 0.55;

  struct Unlikeness {
    double look = 0;
    double movement = 0;
    double cost() const { return 0.6 * look + 0.6 * movement; }
  };

  Unlikeness of_frame(int frame, Sample shift) const;
  // The mean over a span's frames, or over about `most` of them.
  Unlikeness of_span(Span span, Sample shift, int most = 24) const;

  const Likeness& earlier;
  const Likeness& film;
};

}  // namespace sonoreel
