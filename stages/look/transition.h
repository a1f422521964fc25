#pragma once

#include <optional>
#include <string_view>

namespace sonoreel {

// Where one shot gives way to the next. Plain data, cached as it is.
struct Transition {
  // How it is felt: at once, by degrees, or through a blank.
  enum class Kind { kCut, kDissolve, kFade };
  // How it is made.
  enum class Effect { kCut, kDissolve, kFade, kJumpCut, kPunchIn, kDip, kWipe, kSlide, kWhip };

  Effect effect = Effect::kCut;
  int frame = 0;  // the first of the new shot: for a dissolve its middle, for a fade the first after the blank
  int first = 0;  // the frames that it takes; both equal `frame` for a cut
  int last = 0;
  float contrast = 0;  // how unlike the two shots look, from 0 to 1

  Kind kind() const;
  std::string_view name() const;  // of its kind
  std::string_view effect_name() const;
};

std::optional<Transition::Effect> effect_named(std::string_view name);

}  // namespace sonoreel
