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
    const bool is_path =
        std::ranges::count(std::array{"file", "sound", "mapping", "soundfont", "take"}, value.name) > 0 ||
        (value.name == "style" && names_style_file(value)) || (value.name == "notes" && is_top);
    if (value.is_text() && is_path && (even_absolute || !fs::path(value.text).is_absolute()))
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

std::string ScoreFile::text(const std::string& folder) const {
  Value root = root_;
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
