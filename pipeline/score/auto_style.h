#pragma once

#include <string>
#include <vector>

#include "stages/look/character.h"

namespace sonoreel {

// The first rule that holds of a film's character chooses its style.
struct StyleRule {
  std::string style;
  std::string when;  // a formula of the traits
  std::string reason;
};

const std::vector<StyleRule>& style_rules();
const StyleRule& choose_style(const Character& film);

}  // namespace sonoreel
