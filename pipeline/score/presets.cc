#include "pipeline/score/presets.h"

#include <algorithm>

#include "pipeline/store/embedded.h"
#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {

std::string Preset::summary() const { return std::string(trim(text.substr(1, text.find('\n') - 1))); }

const std::vector<Preset>& presets() {
  static const std::vector<Preset> all = [] {
    std::vector<Preset> list;
    for (const auto& [name, bytes] : embedded_presets())
      list.push_back({std::string(name.substr(0, name.rfind('.'))), bytes});
    std::ranges::sort(list, {}, [](const Preset& preset) { return std::pair(preset.name != "default", preset.name); });
    return list;
  }();
  return all;
}

const Preset* find_preset(std::string_view name) {
  const auto found = std::ranges::find(presets(), lower(trim(name)), &Preset::name);
  return found == presets().end() ? nullptr : &*found;
}

const Preset& preset_named(std::string_view name) {
  if (const Preset* preset = find_preset(name)) return *preset;
  std::vector<std::string> names;
  for (const Preset& preset : presets()) names.push_back(preset.name);
  throw UsageError("there is no preset \"{}\"; the nearest is \"{}\", and `sonoreel presets` lists them", name,
                   nearest_name(name, names));
}

}  // namespace sonoreel
