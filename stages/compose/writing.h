#pragma once

#include "stages/base/settings.h"
#include "stages/compose/figure.h"
#include "stages/compose/take.h"

namespace sonoreel {

// How a style writes for one part.
struct Writing {
  enum class Voicing { kClose, kOpen, kRootless, kGuitar };

  static Keys keys();
  // What a score that says nothing of the part gets.
  static Writing usual(Part part);
  static Writing read(const Settings& settings, Part part);

  std::array<std::vector<Figure>, 3> figures;  // for calm, flowing and busy music
  std::vector<Figure> fills;                   // for a phrase's last bar
  int low = 48;
  int high = 84;
  double enters = 0;  // the intensity from which it plays
  Voicing voicing = Voicing::kClose;
  bool rings = false;
  double gate = 1;
  double thinning = 0;

  int centre() const { return (low + high) / 2; }
};

// The parts that are written from figures, or as held chords; the others only mark moments.
inline constexpr std::array<Part, 6> kWrittenParts = {Part::kPad, Part::kBass, Part::kLead,
                                                      Part::kArp, Part::kKick, Part::kTick};

// From a score's `part` table.
PerPart<Writing> read_writings(const Settings& top);
PerPart<Writing> usual_writings();

}  // namespace sonoreel
