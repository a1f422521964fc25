#pragma once

#include <optional>

#include "stages/base/control.h"
#include "stages/base/limits.h"

namespace sonoreel {

// Lesbros's frame selector (4.2, 4.3): which frame an element reads at each moment.
class Selector {
 public:
  static Key time_key();
  Selector(const Settings& settings, Signals& signals) : clock_(&signals.clock()) {
    if (settings.has("time")) time_.emplace(settings, "time", signals);
  }

  int frame_at(Sample at) const { return clock_->frame_at(time_ ? clock_->samples(time_->at(at)) : at); }

 private:
  const Clock* clock_;
  std::optional<Control> time_;
};

inline Key Selector::time_key() {
  return key::control("time", 0, {-limits::kFilmSeconds, limits::kFilmSeconds, "s"},
                      "The time of the film that it reads: 3 holds, \"duration - t\" reverses, \"mod(t, 2)\" loops and "
                      "\"t + 1\" runs ahead.")
      .optional();
}

}  // namespace sonoreel
