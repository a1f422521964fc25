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
  if (format == nullptr || format->typed() == "1" || format->typed() == std::to_string(ScoreFile::kFormat)) return;
  if (!format->is_number()) throw UsageError("{}: format: takes a number, without quotes", format->origin.text());
  throw UsageError("{}: format: is {}, but this Sonoreel reads formats 1 and {}; a newer score needs a newer Sonoreel",
                   format->origin.text(), format->typed(), ScoreFile::kFormat);
}

void stamp(Value& value, const std::string& source) {
  value.origin = {source};
  for (Value& item : value.items) stamp(item, source);
}

bool is_auto(const Value* style) { return style != nullptr && lower(trim(style->text)) == "auto"; }

bool names_style_file(const Value& style) { return !is_auto(&style) && find_style(style.text) == nullptr; }

// Paths are relative to the file that gave them, so they are rewritten for a file somewhere else.
void rebase_paths(Value& value, const fs::path& folder) {
  for (Value& item : value.items) rebase_paths(item, folder);
  const bool is_path = std::ranges::count(std::array{"file", "sound", "mapping", "soundfont"}, value.name) > 0 ||
                       (value.name == "style" && names_style_file(value));
  if (!value.is_text() || !is_path || fs::path(value.text).is_absolute()) return;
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

void apply(const std::vector<std::string>& path, Value value, Value& root) {
  const std::string source = value.origin.source;
  Value* place = &root;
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

  value.name = place->name;
  *place = std::move(value);
}

}  // namespace

ScoreFile ScoreFile::from_preset(std::string_view name) {
  const Preset& preset = preset_named(name);
  return from_text(preset.text, {"preset " + preset.name, 1});
}

ScoreFile ScoreFile::from_file(const std::string& path) {
  ScoreFile score;
  score.written_ = read_file(path, 0, score.files_);
  score.assemble();
  return score;
}

ScoreFile ScoreFile::from_text(std::string_view text, const Origin& origin) {
  ScoreFile score;
  score.written_ = read(text, origin, 0, score.files_);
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
    if (source != "--style" && source != "--soundfont")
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
  if (path[0] == "style") {
    apply(path, std::move(value), written_);
    return assemble();
  }
  apply(path, value, root_);
  changes_.push_back({path, std::move(value), true});
  check_format(root_);
}

void ScoreFile::adjust(const std::vector<std::string>& path, Value value, const std::string& source) {
  stamp(value, source);
  changes_.emplace_back(Change{path, std::move(value), false}).apply_to(root_);
}

void ScoreFile::Change::apply_to(Value& root) const {
  const Value* layers = root.find("layer");
  if (adds_layers || path[0] != "layer" || (layers != nullptr && layers->find(path[1]) != nullptr))
    apply(path, value, root);
}

void ScoreFile::assemble() {
  style_files_.clear();
  root_ = written_;
  if (const Value* style = written_.find("style")) {
    root_ = read_style(*style, style_files_);
    merge(root_, written_);
    root_.origin = written_.origin;
  }
  for (const Change& change : changes_) change.apply_to(root_);
}

std::string ScoreFile::style() const {
  const Value* style = written_.find("style");
  return style == nullptr           ? "classic"
         : names_style_file(*style) ? fs::path(style->text).stem().string()
                                    : lower(trim(style->text));
}

ScoreFile ScoreFile::in_style(const std::string& name) const {
  ScoreFile score = *this;
  score.set({"style"}, Value::of(name), "the film's style");
  return score;
}

std::vector<std::string> ScoreFile::files() const {
  std::vector<std::string> all = files_;
  all.insert(all.end(), style_files_.begin(), style_files_.end());
  return all;
}

std::string ScoreFile::text(const std::string& folder) const {
  Value root = root_;
  rebase_paths(root, fs::absolute(folder.empty() ? "." : folder));
  Value plain = Value::table();
  plain.set("format", Value::of(kFormat));
  std::string tables;
  for (const Value& item : root.items) {
    const bool all_tables = !item.items.empty() && std::ranges::all_of(item.items, &Value::is_table);
    if (!all_tables && !item.is_table() && item.name != "format") plain.set(item.name, item);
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
  // The style comes first, since the others may change what it brings.
  auto ordered = assignments;
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const Assignment& assignment) { return trim(assignment.text).starts_with("style"); });
  for (const auto& [text, flag] : ordered) score.set(text, flag);
  return score;
}

}  // namespace sonoreel
