#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "stages/base/control.h"
#include "stages/elements/patchbay.h"

namespace sonoreel {

// One value for each line, chasing a column of targets under Lesbros's maximal variation (section 3). A value moves
// in a straight line from the column's start. A coefficient below 1 caps its change over the column; one above 1
// makes it arrive after that fraction of the column. Rising and falling have their own.
class LimitedLines {
 public:
  LimitedLines(Control rise, Control fall) : rise_control_(std::move(rise)), fall_control_(std::move(fall)) {}

  void jump_to(std::span<const float> values) { to_.assign(values.begin(), values.end()); }

  // The longest that a value can take to cross its whole range.
  double columns_to_settle() const { return 1 / std::min(rise_control_.least(), fall_control_.least()); }

  // Starts a column. The first one starts on its targets, unless jump_to() has said otherwise.
  void aim(Sample at, std::span<const float> targets) {
    if (to_.empty()) jump_to(targets);
    rise_ = static_cast<float>(rise_control_.at(at));
    fall_ = static_cast<float>(fall_control_.at(at));
    from_.swap(to_);
    to_.resize(from_.size());
    const float up = rise_ < 1 ? rise_ : INFINITY;
    const float down = fall_ < 1 ? fall_ : INFINITY;
    for (size_t i = 0; i < to_.size(); ++i) to_[i] = std::min(std::max(targets[i], from_[i] - down), from_[i] + up);
  }

  // The shares of the column after which rising and falling values have arrived.
  std::array<double, 2> arrivals() const { return {1.0 / std::max(rise_, 1.F), 1.0 / std::max(fall_, 1.F)}; }

  // The values when rising ones have gone `risen` of their way, and falling ones `fallen`. Valid until the next call.
  std::span<const float> partway(float risen, float fallen) {
    if (risen >= 1 && fallen >= 1) return to_;
    between_.resize(to_.size());
    for (size_t i = 0; i < to_.size(); ++i)
      between_[i] = from_[i] + (to_[i] - from_[i]) * (to_[i] > from_[i] ? risen : fallen);
    return between_;
  }

 private:
  Control rise_control_;
  Control fall_control_;
  float rise_ = 1;
  float fall_ = 1;
  std::vector<float> from_;
  std::vector<float> to_;
  std::vector<float> between_;
};

}  // namespace sonoreel
