#include "pipeline/score/presets.h"

#include <algorithm>

#include "pipeline/score/toml_reader.h"
#include "pipeline/store/embedded.h"
#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::vector<Preset> listed(std::span<const EmbeddedFile> files) {
  std::vector<Preset> list;
  for (const auto& [name, bytes] : files) list.push_back({std::string(name.substr(0, name.rfind('.'))), bytes});
  std::ranges::sort(list, {}, [](const Preset& preset) { return std::pair(preset.name != "default", preset.name); });
  return list;
}

const Preset* find_in(const std::vector<Preset>& list, std::string_view name) {
  const auto found = std::ranges::find(list, lower(trim(name)), &Preset::name);
  return found == list.end() ? nullptr : &*found;
}

const Preset& named_in(const std::vector<Preset>& list, std::string_view sort, std::string_view name) {
  if (const Preset* preset = find_in(list, name)) return *preset;
  std::vector<std::string> names(list.size());
  std::ranges::transform(list, names.begin(), &Preset::name);
  throw UsageError("there is no {0} \"{1}\"; the nearest is \"{2}\", and `sonoreel {0}s` lists them", sort, name,
                   nearest_name(name, names));
}

}  // namespace

std::string Preset::summary() const { return std::string(trim(text.substr(1, text.find('\n') - 1))); }

const std::vector<Preset>& presets() {
  static const std::vector<Preset> all = listed(embedded_presets());
  return all;
}

const Preset* find_preset(std::string_view name) { return find_in(presets(), name); }

const Preset& preset_named(std::string_view name) { return named_in(presets(), "preset", name); }

const std::vector<Preset>& styles() {
  static const std::vector<Preset> all = listed(embedded_styles());
  return all;
}

const Preset* find_style(std::string_view name) { return find_in(styles(), name); }

const Preset& style_named(std::string_view name) { return named_in(styles(), "style", name); }

std::string_view common_ensemble() {
  return std::ranges::find(embedded_commons(), "ensemble.toml", &EmbeddedFile::name)->bytes;
}

const Value& instruments() {
  static const Value all = parse_toml(
      std::ranges::find(embedded_commons(), "instruments.toml", &EmbeddedFile::name)->bytes, {"instruments", 1});
  return all;
}

}  // namespace sonoreel
