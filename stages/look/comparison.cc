#include "stages/look/comparison.h"

#include <algorithm>

namespace sonoreel {

Comparison::Unlikeness Comparison::of_frame(int frame, Sample shift) const {
  const Sample at = film.middle(frame) - shift;
  if (at < 0 || at >= earlier.clock().length()) return {1, 1};
  const int other = earlier.clock().frame_at(at);
  const Movements movements =
      compare_movements(film.change(frame), earlier.change(other), film.noise() + earlier.noise());
  // The same movement outweighs a change of look, such as a title makes.
  return {std::min(unlike_in_look(film.ranks(frame), earlier.ranks(other)), 1.2F) * (1 - 0.6F * movements.alike),
          std::min(movements.unlike, 1.2F)};
}

Comparison::Unlikeness Comparison::of_span(Span span, Sample shift, int most) const {
  const int first = film.clock().frame_at(span.start);
  const int last = film.clock().frame_at(span.end - 1);
  Unlikeness sum;
  int frames = 0;
  for (int frame = first; frame <= last; frame += 1 + (last - first) / most, ++frames) {
    const Unlikeness one = of_frame(frame, shift);
    sum = {sum.look + one.look, sum.movement + one.movement};
  }
  return {sum.look / frames, sum.movement / frames};
}

}  // namespace sonoreel
