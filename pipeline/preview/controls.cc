#include "pipeline/preview/controls.h"

#include "pipeline/score/schema.h"
#include "stages/base/text.h"
#include "stages/master/channel.h"

namespace sonoreel {
namespace {

const Value* find_path(const Value& root, const KeyPath& path) {
  const Value* value = &root;
  for (const std::string& step : path) value = value != nullptr ? value->find(step) : nullptr;
  return value;
}

}  // namespace

std::vector<PageControl> page_controls(const ScoreFile& score) {
  std::vector<PageControl> controls;
  const auto add = [&](KeyPath path, const Keys& keys, bool is_main) {
    const Key& key = *std::ranges::find(keys, path.back(), &Key::name);
    const Value* value = find_path(score.root(), path);
    controls.push_back({std::move(path), key, value != nullptr ? *value : key.fallback, is_main});
  };
  const Keys top = score_keys();
  const auto add_members = [&](const std::string& table, std::string_view names, bool is_main) {
    for (const std::string_view name : words(names))
      add({table, std::string(name)}, std::ranges::find(top, table, &Key::name)->members, is_main);
  };
  add({"seed"}, top, true);
  add_members("compose", "key tempo intensity", true);
  add_members("compose", "mode mood density accents impacts sevenths beats_per_bar bars_per_chord", false);
  add_members("reverb", "time gain", false);
  add_members("output", "original balance duck duck_for loudness", false);
  if (const Value* layers = score.root().find("layer")) {
    for (const Value& layer : layers->items) {
      for (const char* name : {"mute", "solo", "trim"}) add({"layer", layer.name, name}, Channel::keys(), true);
    }
  }
  return controls;
}

}  // namespace sonoreel
