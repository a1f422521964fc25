#include "pipeline/score/score_file.h"

#include <filesystem>

#include "pipeline/score/presets.h"
#include "pipeline/score/toml_reader.h"
#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

// Tables merge key by key, and everything else is replaced. An element that changes its type starts afresh,
// since the old type's keys would mean nothing.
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
  if (format == nullptr || format->typed() == std::to_string(ScoreFile::kFormat)) return;
  if (!format->is_number()) throw UsageError("{}: format: takes a number, without quotes", format->origin.text());
  throw UsageError("{}: format: is {}, but this Sonoreel reads format {}; a newer score needs a newer Sonoreel",
                   format->origin.text(), format->typed(), ScoreFile::kFormat);
}

void stamp(Value& value, const std::string& source) {
  value.origin = {source};
  for (Value& item : value.items) stamp(item, source);
}

// Paths are relative to the file that gave them, so they are rewritten for a file somewhere else.
void rebase_paths(Value& value, const fs::path& folder) {
  for (Value& item : value.items) rebase_paths(item, folder);
  if (!value.is_text() || (value.name != "file" && value.name != "sound" && value.name != "mapping") ||
      fs::path(value.text).is_absolute())
    return;
  value.text = fs::proximate(fs::absolute(fs::path(value.origin.folder) / value.text), folder).string();
}

void write_table(const Value& table, const std::string& header, std::string& out) {
  out += header.empty() ? "" : "\n" + header + "\n";
  for (const Value& item : table.items) {
    const bool long_list = item.is_list() && item.items.size() > 1 && item.items[0].is_table();
    if (!long_list) {
      out += fmt::format("{} = {}\n", typed_key(item.name), item.typed());
      continue;
    }
    out += typed_key(item.name) + " = [\n";
    for (const Value& entry : item.items) out += "  " + entry.typed() + ",\n";
    out += "]\n";
  }
}

}  // namespace

ScoreFile ScoreFile::from_preset(std::string_view name) {
  const Preset& preset = preset_named(name);
  return from_text(preset.text, {"preset " + preset.name, 1});
}

ScoreFile ScoreFile::from_file(const std::string& path) {
  ScoreFile score;
  score.root_ = score.read_file(path, 0);
  return score;
}

ScoreFile ScoreFile::from_text(std::string_view text, const Origin& origin) {
  ScoreFile score;
  score.root_ = score.read(text, origin, 0);
  return score;
}

Value ScoreFile::read_file(const std::string& path, int depth) {
  const std::string text = read_text(path, "score file");
  for (const std::string& other : files_) {
    std::error_code ignored;
    if (fs::equivalent(path, other, ignored))
      throw UsageError("{}: extends: makes a cycle: {} -> {}", files_.back(), join(files_, " -> "), path);
  }
  files_.push_back(path);
  return read(text, {path, 1, fs::path(path).parent_path().string()}, depth);
}

Value ScoreFile::read(std::string_view text, const Origin& origin, int depth) {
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
    base = read(preset->text, {"preset " + preset->name, 1}, depth + 1);
  } else if (fs::is_regular_file(path, ignored)) {
    base = read_file(path, depth + 1);
  } else {
    throw UsageError("{}: \"{}\" is neither a file nor a preset; `sonoreel presets` lists those", place, parent.text);
  }
  merge(base, own);
  base.origin = own.origin;
  return base;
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
  Value* place = &root_;
  for (const std::string& step : path) {
    const auto index = parse_number(step);
    if (place->type == Value::Type::kNone)
      *place = {.type = index && place->name == "cue" ? Value::Type::kList : Value::Type::kTable,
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
  stamp(value, source);
  value.name = place->name;
  *place = std::move(value);
  check_format(root_);
}

std::string ScoreFile::text(const std::string& folder) const {
  Value root = root_;
  rebase_paths(root, fs::absolute(folder.empty() ? "." : folder));
  Value plain = Value::table();
  plain.set("format", Value::of(kFormat));
  std::string tables;
  for (const Value& item : root.items) {
    const bool all_tables = !item.items.empty() && std::ranges::all_of(item.items, &Value::is_table);
    if (!all_tables && !item.is_table()) plain.set(item.name, item);
    if (!all_tables && item.is_table()) write_table(item, fmt::format("[{}]", typed_key(item.name)), tables);
    for (const Value& member : all_tables ? item.items : std::vector<Value>()) {
      write_table(member,
                  item.is_list() ? fmt::format("[[{}]]", typed_key(item.name))
                                 : fmt::format("[{}.{}]", typed_key(item.name), typed_key(member.name)),
                  tables);
    }
  }
  std::string out;
  write_table(plain, "", out);
  return out + tables;
}

ScoreFile ScoreChoice::load() const {
  ScoreFile score = config.empty() ? ScoreFile::from_preset(preset) : ScoreFile::from_file(config);
  for (const auto& [text, flag] : assignments) score.set(text, flag);
  return score;
}

}  // namespace sonoreel
