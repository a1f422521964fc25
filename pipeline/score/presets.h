#pragma once

#include <string>
#include <string_view>
#include <vector>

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

}  // namespace sonoreel
