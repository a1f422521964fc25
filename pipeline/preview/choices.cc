#include "pipeline/preview/choices.h"

#include "pipeline/score/score_sources.h"
#include "pipeline/store/json.h"
#include "pipeline/store/value_json.h"
#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr const char* kSource = "the page";

bool is_timed(const std::string& key) { return std::ranges::count(ScoreFile::kTimedKeys, key) > 0; }
bool is_element(const std::string& key) {
  return std::ranges::count(std::array{"layer", "image", "scale", "path"}, key) > 0;
}
bool is_strokes(const KeyPath& path) { return path.size() == 3 && path[2] == "strokes"; }
bool is_fader(const KeyPath& path) {
  return path.size() == 3 && std::ranges::count(std::array{"mute", "solo", "trim"}, path[2]) > 0;
}

bool starts_with(const KeyPath& path, const KeyPath& start) {
  return path.size() >= start.size() && std::equal(start.begin(), start.end(), path.begin());
}

void refuse_files(const Value& value, bool is_top) {
  if (names_file(value, is_top) ||
      (is_top && (value.name == "format" || value.name == "fit" || value.name == "take" || value.name == "extends")))
    throw UsageError("{}: the page cannot name a file; set this in a score file", value.name);
  for (const Value& item : value.items) refuse_files(item, false);
}

// A cue may list layers that another ensemble does not have. If it has none of them, the cue has no say in who plays.
Value for_layers_of(const ScoreFile& score, Value timed) {
  if (timed.find("cue") == nullptr) return timed;
  std::vector<std::string> names;
  add_layer_names(score, names);
  for (const Value& piece : timed.find("piece") != nullptr ? timed.find("piece")->items : std::vector<Value>()) {
    if (const Value* style = piece.find("style")) add_layer_names(score.in_style(*style), names);
  }
  for (Value& cue : timed.find("cue")->items) {
    Value* listed = cue.find("layers");
    if (listed == nullptr || listed->items.empty()) continue;
    std::erase_if(listed->items, [&](const Value& name) { return std::ranges::count(names, name.text) == 0; });
    if (listed->items.empty()) assign({"layers"}, {}, cue);
  }
  return timed;
}

bool is_sonograph(const ScoreFile& score, const std::string& layer) {
  const Value* value = &score.root();
  for (const std::string& step : KeyPath{"layer", layer, "type"})
    value = value != nullptr ? value->find(step) : nullptr;
  return value != nullptr && lower(trim(value->text)) == "sonograph";
}

}  // namespace

void add_layer_names(const ScoreFile& score, std::vector<std::string>& names) {
  const Value* layers = score.root().find("layer");
  if (layers == nullptr) return;
  for (const Value& layer : layers->items) {
    if (std::ranges::count(names, layer.name) == 0) names.push_back(layer.name);
  }
}

ScoreFile Choices::apply_to(const ScoreChoice& command_line, const std::string& film_style) const {
  ScoreChoice choice = command_line;
  if (!preset.empty()) {
    choice.preset = preset;
    choice.config.clear();
    // What the command line said of the old score's elements would mean nothing in the new one.
    std::erase_if(choice.assignments, [](const ScoreChoice::Assignment& assignment) {
      const std::string key(trim(split(assignment.text, ".=")[0]));
      return is_element(key) || key == "style";
    });
  }
  ScoreFile score = choice.load();
  if (const auto style = changes.find({"style"}); style != changes.end()) score.set({"style"}, style->second, kSource);
  if (take && take->empty()) {
    for (const char* key : {"take", "fit", "notes"}) score.set({key}, {}, kSource);
  } else if (take) {
    score.play_music_of(*take);
    for (const char* key : {"fit", "notes"}) score.set({key}, {}, kSource);
    // That take has the score's times, and they move with it.
    if (!timed) score.leave_times_to_take();
  }
  if (score.style() == "auto" && !film_style.empty()) score = score.in_style(Value::of(film_style));
  // Strokes come last, since they wait for as long as their layer is no sonograph.
  for (const auto& [path, value] : changes) {
    if (path[0] != "style" && !is_strokes(path)) score.adjust(path, value, kSource);
  }
  for (const auto& [path, value] : changes) {
    if (is_strokes(path) && is_sonograph(score, path[1])) score.adjust(path, value, kSource);
  }
  if (timed) {
    score.set_timed(for_layers_of(score, *timed));
    score.replace_cues_of_take();
  }
  return score;
}

void Choices::edit(const KeyPath& path, Value value, Value root) {
  constexpr size_t kDeepest = 8;
  if (path.empty() || path.size() > kDeepest || (path.size() == 1 && is_element(path[0])))
    throw UsageError("an edit names one setting or one element");
  value.name = path.back();
  refuse_files(value, path.size() == 1);
  for (const std::string& step : path) {
    Value passed = Value::of("/");
    passed.name = step;
    if (&step != &path.back() && !(&step == &path[1] && is_element(path[0])))
      refuse_files(passed, &step == path.data());
  }
  if (is_timed(path[0])) return assign(path, std::move(value), timed.value());

  // A list is kept whole, since its numbers shift; and so is whatever has been set whole already.
  KeyPath whole;
  for (const std::string& step : path) {
    if (step == "+") break;
    whole.push_back(step);
    const Value* there = value_at(whole, root);
    if (changes.contains(whole) || (there != nullptr && there->is_list())) break;
  }
  assign(path, std::move(value), root);
  std::erase_if(changes, [&](const auto& change) { return starts_with(change.first, whole); });
  const Value* result = value_at(whole, root);
  changes[whole] = result != nullptr ? *result : Value();
}

bool Choices::leave_ensemble(bool keeps_own_elements) {
  return std::erase_if(changes, [&](const auto& change) {
           const auto& [path, value] = change;
           return is_element(path[0]) && !is_fader(path) && !is_strokes(path) &&
                  !(keeps_own_elements && path.size() == 2 && value.is_table());
         }) > 0;
}

void Choices::adopt_strokes(const ScoreFile& given, const ScoreFile& played) {
  if (!given.take() || played.root().find("layer") == nullptr) return;
  Value root = given.root();
  for (const Value& layer : played.root().find("layer")->items) {
    const KeyPath path = {"layer", layer.name, "strokes"};
    const Value* old = value_at(path, root);
    if (const Value* moved = layer.find("strokes");
        moved != nullptr && old != nullptr && moved->typed() != old->typed())
      edit(path, *moved, root);
  }
}

void Choices::leave_take(const std::string& played) {
  take = "";
  if (!timed || timed->find("cue") == nullptr) return;
  for (Value& cue : timed->find("cue")->items) {
    if (cue.find("lock") != nullptr && cue.find("take") == nullptr) cue.set("take", Value::of(played));
  }
}

Json Choices::json() const {
  Json json = {{"preset", preset},
               {"changes", Json::array()},
               {"timed", timed ? json_of(*timed) : Json()},
               {"take", take ? Json(*take) : Json()}};
  for (const auto& [path, value] : changes) json["changes"].push_back({{"path", path}, {"value", json_of(value)}});
  return json;
}

Choices Choices::from(const Json& json) {
  Choices choices{json.at("preset")};
  for (const Json& change : json.at("changes")) {
    if (const KeyPath path = change.at("path"); !path.empty())
      choices.changes[path] = value_of(change.at("value"), {kSource});
  }
  if (!json.at("timed").is_null()) choices.timed = value_of(json["timed"], {kSource});
  if (!json.at("take").is_null()) choices.take = json["take"];
  return choices;
}

}  // namespace sonoreel
