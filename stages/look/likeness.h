#pragma once

#include <array>
#include <vector>

#include "stages/look/signature.h"

namespace sonoreel {

// A signature made ready for comparing, in ways that a grade, a title or another size hardly changes: by how each
// frame's tiles rank among themselves, and by how they change over a quarter of a second.
class Likeness {
 public:
  static constexpr int kTiles = Tiles().size();
  using Ranks = std::array<uint8_t, kTiles>;

  // `stretch` is how many times as long it is taken to last.
  Likeness(const Signature& signature, int sample_rate, double stretch = 1);

  const Clock& clock() const { return clock_; }
  Sample middle(int frame) const { return (clock_.start(frame) + clock_.start(frame + 1)) / 2; }
  // How long the frame that is shown then is held.
  Sample hold_at(Sample at) const { return shown_.start(shown_.frame_at(at) + 1) - shown_.start(shown_.frame_at(at)); }
  // Whether nothing moves in a span, beyond the grain.
  bool is_still(Span span) const;
  // How much of the power of a frame's change is grain or compression.
  float noise() const { return noise_; }
  const Ranks& ranks(int frame) const { return ranks_[frame]; }
  const Tiles& change(int frame) const { return changes_[frame]; }

 private:
  Clock shown_;
  Clock clock_;  // the same, with long frames in parts
  std::vector<Ranks> ranks_;
  std::vector<Tiles> changes_;
  float noise_;
};

// 0 for the same frame, and about 1 for an unrelated one.
float unlike_in_look(const Likeness::Ranks& a, const Likeness::Ranks& b);

struct Movements {
  float unlike;  // 0 for the same movement, or for none in either, and about 1 for unrelated movement
  float alike;   // 1 for the same, and 0 for none or for unrelated movement
};
Movements compare_movements(const Tiles& a, const Tiles& b, float noise);

}  // namespace sonoreel
