#pragma once

#include <vector>

#include "stages/base/value.h"
#include "stages/look/find_matches.h"

namespace sonoreel {

// Carries a score's times from the cut that a take was made for to a new one. What was cut away goes, and what was
// divided becomes several. It keeps references to its arguments.
class Follower {
 public:
  Follower(const Signature& earlier, const Kinship& kinship, const Clock& clock)
      : earlier_(earlier), kinship_(kinship), clock_(clock) {}

  // From what timed_settings() gives, to the same.
  Value timed(const Value& old) const;
  // Of one of its cues or pieces.
  bool is_cut_away(const Value& table) const { return places(table).empty(); }
  std::vector<Sample> moments(double seconds) const;
  // Of a sonograph, once its keys have been checked.
  std::vector<Value> strokes(const Value& stroke) const;

 private:
  Sample old_time(double seconds) const;
  double old_frame(double seconds) const;
  Value new_frame(Sample at, const Origin& origin) const;
  std::vector<Span> spans(double from, double until) const;
  std::vector<Span> places(const Value& cue) const;
  Value cues(const Value& old) const;
  void add_pieces(const Value& old, Value& moved) const;

  const Signature& earlier_;
  const Kinship& kinship_;
  const Clock& clock_;
};

}  // namespace sonoreel
