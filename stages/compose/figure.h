#pragma once

#include <string_view>
#include <vector>

namespace sonoreel {

// A figure is a bar or a few of one part, written as text. Spaces divide it into beats, and a beat's marks share it
// evenly: "r .f xxx -" has a crotchet, an off-beat quaver, and a triplet whose last note is held. A "." is a rest, and
// a "+" lays another line over the first.
struct Figure {
  struct Event {
    double beat;
    double length;
    char mark;
  };

  // Throws UsageError for a mark that is not one of `marks`.
  static Figure parse(std::string_view text, std::string_view marks);

  // What is played in one bar of a run of them, in beats from its start. A figure that does not fit the metre is read
  // as bars of four, which lose their last beats or start again.
  std::vector<Event> bar(int number, int beats_in_bar, int metre) const;

  int beats = 0;
  std::vector<Event> events;  // in order
};

}  // namespace sonoreel
