#include "pipeline/score/auto_style.h"

#include <algorithm>
#include <cmath>

#include "stages/base/formula.h"

namespace sonoreel {

const std::vector<StyleRule>& style_rules() {
  static const std::vector<StyleRule> rules = {
      {"mallets", "flat >= 0.25", "its colours are flat, as in a cartoon or on a screen"},
      {"electronic", "pulse >= 0.5", "its movement is periodic"},
      {"drone", "subject < 0.02 && camera < 0.1", "it is still"},
      {"drone", "light < 0.15 && pace < 12", "it is dark and slow"},
      {"trailer", "light < 0.38 && pace >= 12", "it is dark and quickly cut"},
      {"electronic", "subject >= 0.55 || (pace >= 12 && camera >= 0.3)", "it moves fast"},
      {"mallets", "light >= 0.5 && colour >= 0.28 && shake < 0.15",
       "it is bright, colourful and steady, as animation is"},
      {"strings", "camera >= 0.3 && shake < 0.15 && subject < 0.2", "its camera moves widely and smoothly"},
      {"guitar", "light >= 0.33 && pace < 12 && (warmth >= 0.56 || (warmth >= 0.52 && shake >= 0.15))",
       "it is in warm daylight"},
      {"piano", "pace < 4 && subject < 0.25", "it has few cuts and small movements"},
      {"beat", "1", "it is an everyday scene"}};
  return rules;
}

const StyleRule& choose_style(const Character& film) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, field] : kTraits) {
    names.emplace_back(name);
    // As the report gives them, so that a user can follow the choice.
    values.push_back(std::round(100 * film.*field) / 100);
  }
  return *std::ranges::find_if(style_rules(),
                               [&](const StyleRule& rule) { return Formula(rule.when, names)(values) != 0; });
}

}  // namespace sonoreel
