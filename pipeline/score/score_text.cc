// A score file as it is saved.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "pipeline/score/score_file.h"
#include "pipeline/score/score_sources.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

// Paths are relative to the file that gave them, so they are rewritten for a file somewhere else.
void rebase_paths(Value& table, const fs::path& folder, bool even_absolute, bool is_top = true) {
  for (Value& value : table.items) {
    rebase_paths(value, folder, even_absolute, false);
    if (names_file(value, is_top) && (even_absolute || !fs::path(value.text).is_absolute()))
      value.text = fs::proximate(fs::absolute(fs::path(value.origin.folder) / value.text), folder).string();
  }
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

bool ScoreFile::has_removals() const {
  // A list is replaced whole, and the times are the score's own.
  return std::ranges::any_of(changes_, [](const Change& change) {
    const bool is_element = change.path.size() > 1 && std::ranges::count(kTimedKeys, change.path[0]) == 0;
    return is_element && (change.value.type == Value::Type::kNone || change.value.is_table());
  });
}

bool ScoreFile::has_guests() const {
  const Value* pieces = root_.find("piece");
  return pieces != nullptr &&
         std::ranges::any_of(pieces->items, [](const Value& piece) { return piece.find("style") != nullptr; });
}

// What it says itself, without what its style or its take brings.
Value ScoreFile::own_settings() const {
  Value own = written_;
  Value whole = root_;
  for (const Change& change : changes_) {
    // Down to the first list, which a file can only replace whole.
    std::vector<std::string> path;
    for (const std::string& step : change.path) {
      if (const Value* so_far = value_at(path, whole); so_far != nullptr && so_far->is_list()) break;
      path.push_back(step);
    }
    const Value* value = value_at(path, whole);
    assign(path, value != nullptr ? *value : Value(), own);
  }
  return own;
}

std::string ScoreFile::text(const std::string& folder) const {
  // Written whole, its layers would overrule those of a piece's own style; and its style would bring back what was
  // taken out.
  Value root = has_guests() ? own_settings() : root_;
  if (!has_guests() && has_removals()) assign({"style"}, {}, root);
  rebase_paths(root, fs::absolute(folder.empty() ? "." : folder), false);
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

Value ScoreFile::resolved(const std::string& folder) const {
  Value root = root_;
  std::erase_if(root.items, [](const Value& item) {
    return std::ranges::count(std::array{"format", "style", "take", "fit", "notes"}, item.name) > 0;
  });
  rebase_paths(root, fs::absolute(folder.empty() ? "." : folder), true);
  std::ranges::sort(root.items, {}, &Value::name);
  return root;
}

}  // namespace sonoreel
