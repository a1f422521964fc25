#include "pipeline/score/score_file.h"

#include <filesystem>

#include "pipeline/score/presets.h"
#include "pipeline/score/score_sources.h"
#include "pipeline/score/toml_reader.h"
#include "pipeline/store/take_file.h"
#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

void stamp(Value& value, const std::string& source) {
  value.origin = {source};
  for (Value& item : value.items) stamp(item, source);
}

// What a take's score says that holds under any other ensemble.
Value apart_from_ensemble(const Value& score) {
  Value kept = Value::table();
  for (const Value& item : score.items) {
    if (item.name != "seed" && item.name != "output" && item.name != "compose") continue;
    std::erase_if(kept.set(item.name, item).items, [&](const Value& member) {
      return item.name == "compose" ? member.name != "beats_per_bar" : member.name.starts_with("fade_");
    });
  }
  return kept;
}

}  // namespace

ScoreFile ScoreFile::from_preset(std::string_view name) {
  const Preset& preset = preset_named(name);
  return from_text(preset.text, {"preset " + preset.name, 1});
}

ScoreFile ScoreFile::from_file(const std::string& path) {
  ScoreFile score;
  score.written_ = read_score_file(path, score.files_);
  score.assemble();
  return score;
}

ScoreFile ScoreFile::from_text(std::string_view text, const Origin& origin) {
  ScoreFile score;
  score.written_ = read_score_text(text, origin, score.files_);
  score.assemble();
  return score;
}

void ScoreFile::set(std::string_view assignment, const std::string& source) {
  const size_t equals = assignment.find('=');
  if (equals == std::string_view::npos)
    throw UsageError("--set {}: write KEY=VALUE, like layer.pad.trim=-6", assignment);
  std::vector<std::string> path;
  std::string key(trim(assignment.substr(0, equals)));
  std::ranges::replace(key, '[', '.');
  std::erase(key, ']');
  const Value nest = parse_toml(key + " = 0", {fmt::format("--set {}", assignment)});
  for (const Value* level = &nest; !level->items.empty(); level = level->items.data())
    path.push_back(level->items[0].name);

  // A shell strips quotes, so what is not TOML is taken as text, unless it was plainly meant as a list or a table.
  const std::string typed(trim(assignment.substr(equals + 1)));
  Value value = Value::of(typed);
  try {
    if (std::ranges::count(std::array{"--style", "--soundfont", "--take", "--notes", "--from", "--to"}, source) == 0)
      value = parse_toml("value = " + typed, {fmt::format("{} {}", source, assignment)}).items.at(0);
  } catch (const UsageError&) {
    if (typed.starts_with('[') || typed.starts_with('{')) throw;
    if (const auto number = parse_number(typed)) value = Value::of(*number);
  }
  set(path, std::move(value), source);
  options_.push_back({source, path});
}

void ScoreFile::set(const std::vector<std::string>& path, Value value, const std::string& source) {
  if (path.empty() || path[0] == "extends")
    throw UsageError("{}: name a key of the score; to start from another, use --preset or --config", source);

  stamp(value, source);
  if (path[0] == "style" || path[0] == "take") {
    assign(path, std::move(value), written_);
    return assemble();
  }
  Change change{path, std::move(value), true};
  apply_change(change);
  changes_.push_back(std::move(change));
  check_format(root_);
}

void ScoreFile::adjust(const std::vector<std::string>& path, Value value, const std::string& source) {
  stamp(value, source);
  apply_change(changes_.emplace_back(Change{path, std::move(value), false}));
}

void ScoreFile::play_music_of(const std::string& take) {
  takes_score_ = take_ != nullptr;
  set({"take"}, Value::of(take), "the page");
}

void ScoreFile::leave_times_to_take() {
  for (const char* key : kTimedKeys) {
    assign({key}, {}, written_);
    std::erase_if(changes_, [&](const Change& change) { return change.path[0] == key; });
  }
  assemble();
}

void ScoreFile::set_timed(const Value& timed) {
  for (const char* key : kTimedKeys) {
    const Value* value = timed.find(key);
    const bool is_empty = value == nullptr || (!value->is_number() && value->items.empty());
    apply_change(changes_.emplace_back(Change{{key}, is_empty ? Value() : *value, true}));
  }
}

void ScoreFile::apply_change(const Change& change) {
  const std::string& top = change.path[0];
  if (inherited_.erase(top) > 0) assign({top}, {}, root_);
  const Value* layers = root_.find("layer");
  if (change.adds_layers || top != "layer" || change.path.size() < 3 ||
      (layers != nullptr && layers->find(change.path[1]) != nullptr))
    assign(change.path, change.value, root_);
}

// What lies under the score's own settings: its style, or its take's score.
Value ScoreFile::ground() {
  const Value* style = written_.find("style");
  style_ = style == nullptr           ? ""
           : names_style_file(*style) ? fs::path(style->text).stem().string()
                                      : lower(trim(style->text));
  if (!take_) return style != nullptr ? read_style(*style, style_files_) : Value::table();

  const Value* layers = written_.find("layer");
  const bool has_own_ensemble =
      style == nullptr && layers != nullptr && !layers->items.empty() &&
      std::ranges::all_of(layers->items, [](const Value& layer) { return layer.find("type") != nullptr; });
  if (style_ == "auto" || (style == nullptr && !has_own_ensemble && takes_score_)) style_ = take_->style;
  std::error_code ignored;
  const bool is_file =
      style != nullptr && names_style_file(*style) && fs::exists(fs::path(style->origin.folder) / style->text, ignored);
  const Value* kept = is_file || has_own_ensemble || !takes_score_ ? nullptr
                      : style_ == take_->style                     ? &take_->score
                                                                   : take_->guests.find(style_);
  Value under =
      kept != nullptr ? *kept
      : style != nullptr
          ? read_style(is_auto(style) && find_style(style_) != nullptr ? Value::of(style_) : *style, style_files_)
          : Value::table();
  if (kept == nullptr && takes_score_) merge(under, apart_from_ensemble(take_->score));
  std::erase_if(under.items, [](const Value& item) { return std::ranges::count(kTimedKeys, item.name) > 0; });
  for (const char* key : kTimedKeys) {
    if (take_->score.find(key) == nullptr || written_.find(key) != nullptr) continue;
    under.set(key, *take_->score.find(key));
    inherited_.insert(key);
  }
  return under;
}

void ScoreFile::assemble() {
  style_files_.clear();
  inherited_.clear();
  if (const Value* take = written_.find("take")) {
    if (!take->is_text()) throw UsageError("{}: take: takes the path of a saved take", take->origin.text());
    take_ = TakeFile::load(style_files_.emplace_back(fs::path(take->origin.folder) / take->text));
  } else {
    take_ = nullptr;
  }
  root_ = ground();
  merge(root_, written_);
  root_.origin = written_.origin;
  for (const Change& change : changes_) apply_change(change);
}

std::string ScoreFile::style() const { return style_.empty() ? "classic" : style_; }

ScoreFile ScoreFile::in_style(Value name) const {
  ScoreFile score = *this;
  score.written_.set("style", std::move(name));
  score.assemble();
  return score;
}

std::vector<std::string> ScoreFile::files() const {
  std::vector<std::string> all = files_;
  all.insert(all.end(), style_files_.begin(), style_files_.end());
  return all;
}

Value with_instruments(Value root) {
  Value* layers = root.find("layer");
  if (layers == nullptr) return root;
  for (Value& layer : layers->items) {
    const Value* name = layer.find("instrument");
    if (name == nullptr || !name->is_text()) continue;
    const Value* known = instruments().find(lower(trim(name->text)));
    if (known == nullptr) {
      std::vector<std::string> names(instruments().items.size());
      std::ranges::transform(instruments().items, names.begin(), &Value::name);
      throw UsageError(
          "{}: layer.{}.instrument: there is no \"{}\"; the nearest is \"{}\", and `sonoreel keys instruments` lists "
          "them",
          name->origin.text(), layer.name, name->text, nearest_name(name->text, names));
    }
    Value filled = *known;
    // The layer's own count of harmonics replaces a list of the instrument's, which would otherwise come first.
    if (layer.find("harmonics") != nullptr || layer.find("ratios") != nullptr)
      std::erase_if(filled.items, [](const Value& item) {
        return item.name == "ratios" || item.name == "scale" || item.name == "weights";
      });
    merge(filled, layer);
    layer.items = std::move(filled.items);
  }
  return root;
}

ScoreFile ScoreChoice::load() const {
  ScoreFile score = config.empty() ? ScoreFile::from_preset(preset) : ScoreFile::from_file(config);
  // The style and the take come first, since the others may change what they bring.
  auto ordered = assignments;
  std::stable_partition(ordered.begin(), ordered.end(), [](const Assignment& assignment) {
    return trim(assignment.text).starts_with("style") || trim(assignment.text).starts_with("take");
  });
  for (const auto& [text, flag] : ordered) score.set(text, flag);
  return score;
}

}  // namespace sonoreel
