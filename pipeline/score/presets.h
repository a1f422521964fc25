#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/base/value.h"

namespace sonoreel {

struct Preset {
  std::string name;
  std::string_view text;

  // Its first line of comment.
  std::string summary() const;
};

// `default` first, then by name.
const std::vector<Preset>& presets();
// Null if there is none by that name.
const Preset* find_preset(std::string_view name);
// Throws UsageError with the nearest name.
const Preset& preset_named(std::string_view name);

// The styles are built-in files too, in order of name.
const std::vector<Preset>& styles();
const Preset* find_style(std::string_view name);
const Preset& style_named(std::string_view name);

// What lies under every style.
std::string_view common_ensemble();
// The voices that a layer can name, as a table of each one's settings.
const Value& instruments();

}  // namespace sonoreel
