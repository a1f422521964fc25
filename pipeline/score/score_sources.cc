#include "pipeline/score/score_sources.h"

#include <algorithm>
#include <filesystem>

#include "pipeline/score/presets.h"
#include "pipeline/score/score_file.h"
#include "pipeline/score/toml_reader.h"
#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

void remove_at(const std::vector<std::string>& path, Value& root) {
  Value* parent = value_at(std::span(path).first(path.size() - 1), root);
  if (const Value* gone = value_at(path, root))
    parent->items.erase(parent->items.begin() + (gone - parent->items.data()));
}

// Those that have been read, in order.
using Files = std::vector<std::string>;

Value read(std::string_view text, const Origin& origin, int depth, Files& files);

Value read_file(const std::string& path, int depth, Files& files) {
  const std::string text = read_text(path, "score file");
  for (const std::string& other : files) {
    std::error_code ignored;
    if (fs::equivalent(path, other, ignored))
      throw UsageError("{}: extends: makes a cycle: {} -> {}", files.back(), join(files, " -> "), path);
  }
  files.push_back(path);
  return read(text, {path, 1, fs::path(path).parent_path().string()}, depth, files);
}

Value read(std::string_view text, const Origin& origin, int depth, Files& files) {
  Value own = parse_toml(text, origin);
  check_format(own);
  if (own.find("extends") == nullptr) return own;
  const Value parent = *own.find("extends");
  std::erase_if(own.items, [](const Value& item) { return item.name == "extends"; });
  const std::string place = parent.origin.text() + ": extends";
  if (!parent.is_text()) throw UsageError("{}: takes the name of a preset, or the path of a score file", place);
  if (depth >= limits::kExtendsDepth)
    throw UsageError("{}: is nested past the limit of {} scores", place, limits::kExtendsDepth);

  Value base;
  std::error_code ignored;
  const std::string path = (fs::path(origin.folder) / parent.text).string();
  if (const Preset* preset = find_preset(parent.text)) {
    base = read(preset->text, {"preset " + preset->name, 1}, depth + 1, files);
  } else if (fs::is_regular_file(path, ignored)) {
    base = read_file(path, depth + 1, files);
  } else if (const Preset* style = find_style(parent.text)) {
    base = read(style->text, {"style " + style->name, 1}, depth + 1, files);
  } else {
    throw UsageError("{}: \"{}\" is neither a file nor a preset; `sonoreel presets` lists those", place, parent.text);
  }
  // Format 1 had no styles, and its default was the classic ensemble.
  if (own.find("format") != nullptr && own.find("format")->number == 1 && is_auto(base.find("style")))
    base.find("style")->text = "classic";
  merge(base, own);
  base.origin = own.origin;
  return base;
}

}  // namespace

void merge(Value& base, const Value& changes) {
  for (const Value& change : changes.items) {
    Value* old = base.find(change.name);
    const auto retyped = [&](const char* key) {
      return old->find(key) != nullptr && change.find(key) != nullptr &&
             lower(old->find(key)->text) != lower(change.find(key)->text);
    };
    if (old != nullptr && old->is_table() && change.is_table() && !retyped("type") && !retyped("source")) {
      merge(*old, change);
    } else {
      base.set(change.name, change);
    }
  }
}

void check_format(const Value& root) {
  const Value* format = root.find("format");
  if (format == nullptr || format->typed() == "1" || format->typed() == std::to_string(ScoreFile::kFormat)) return;
  if (!format->is_number()) throw UsageError("{}: format: takes a number, without quotes", format->origin.text());
  throw UsageError("{}: format: is {}, but this Sonoreel reads formats 1 and {}; a newer score needs a newer Sonoreel",
                   format->origin.text(), format->typed(), ScoreFile::kFormat);
}

bool is_auto(const Value* style) { return style != nullptr && lower(trim(style->text)) == "auto"; }

bool names_style_file(const Value& style) { return !is_auto(&style) && find_style(style.text) == nullptr; }

Value read_score_file(const std::string& path, Files& files) { return read_file(path, 0, files); }

Value read_score_text(std::string_view text, const Origin& origin, Files& files) {
  return read(text, origin, 0, files);
}

Value read_style(const Value& style, Files& files) {
  if (!style.is_text())
    throw UsageError("{}: style: takes the name of a style, or the path of a file", style.origin.text());
  const std::string path = (fs::path(style.origin.folder) / style.text).string();
  std::error_code ignored;
  const bool is_file =
      names_style_file(style) && (fs::exists(path, ignored) || style.text.find_first_of("./") != std::string::npos);
  const auto built_in = [&] {
    try {
      return style_named(is_auto(&style) ? "classic" : style.text);
    } catch (const UsageError& error) {
      throw UsageError("{}: {}", style.origin.text(), error.what());
    }
  };
  const Value own =
      is_file ? read_file(path, 0, files) : read(built_in().text, {"style " + built_in().name, 1}, 0, files);
  if (own.items.empty())
    throw UsageError("{}: the style is empty; `sonoreel styles piano` prints one to start from", path);
  if (own.find("style") != nullptr)
    throw UsageError("{}: a style cannot name another, but it can extend one, like extends = \"piano\"", path);
  Value all = parse_toml(common_ensemble(), {"the common ensemble", 1});
  merge(all, own);
  return all;
}

void assign(const std::vector<std::string>& path, Value value, Value& root) {
  if (value.type == Value::Type::kNone) return remove_at(path, root);
  const std::string source = value.origin.source;
  Value* place = &root;
  for (const std::string& step : path) {
    // A + stands for a new last entry of a list.
    const auto index = step == "+" ? std::optional<double>(count(place->items)) : parse_number(step);
    if (place->type == Value::Type::kNone)
      *place = {.type = step == "+" || (index && (place->name == "cue" || place->name == "piece"))
                            ? Value::Type::kList
                            : Value::Type::kTable,
                .name = place->name,
                .origin = {source}};
    if (place->is_table()) {
      place = place->find(step) != nullptr ? place->find(step) : &place->set(step, {});
    } else if (place->is_list() && index >= 0 && index <= count(place->items)) {
      if (index == count(place->items)) place->items.emplace_back();
      place = &place->items[static_cast<size_t>(index.value_or(0))];
    } else {
      throw UsageError("{}: {}: there is no \"{}\" in {}", source, join(path, "."), step,
                       place->is_list() ? fmt::format("a list of {}", place->items.size()) : place->typed());
    }
  }

  value.name = place->name;
  *place = std::move(value);
}

Value* value_at(std::span<const std::string> path, Value& root) {
  Value* value = &root;
  for (const std::string& step : path) {
    const double index = parse_number(step).value_or(-1);
    value = value->is_list() && index >= 0 && index < count(value->items) ? &value->items[static_cast<size_t>(index)]
                                                                          : value->find(step);
    if (value == nullptr) break;
  }
  return value;
}

bool names_file(const Value& value, bool is_top) {
  return value.is_text() &&
         (std::ranges::count(std::array{"file", "sound", "mapping", "soundfont", "take", "extends"}, value.name) > 0 ||
          (value.name == "style" && names_style_file(value)) || (value.name == "notes" && is_top));
}

}  // namespace sonoreel
