#include "pipeline/score/toml_reader.h"

#include <toml++/toml.h>

#include <algorithm>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr int kDeepest = 32;

Value convert(const toml::node& node, Origin origin, int depth) {
  if (origin.line > 0) origin.line = static_cast<int>(node.source().begin.line);
  if (depth > kDeepest)
    throw UsageError("{}: tables and lists are nested past the limit of {}", origin.text(), kDeepest);
  Value value;
  if (const auto* table = node.as_table()) {
    // toml++ sorts keys by name, but layers are summed and listed in the order written.
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, member] : *table) members.emplace_back(&key, &member);
    std::ranges::stable_sort(members, {}, [](const auto& member) {
      return std::pair(member.first->source().begin.line, member.first->source().begin.column);
    });
    if (members.size() > limits::kElements)
      throw UsageError("{}: a table has more than the limit of {} keys", origin.text(), limits::kElements);
    value = Value::table();
    for (const auto& [key, member] : members)
      value.items.emplace_back(convert(*member, origin, depth + 1)).name = key->str();
  } else if (const auto* array = node.as_array()) {
    if (array->size() > limits::kLines)
      throw UsageError("{}: a list has more than the limit of {} entries", origin.text(), limits::kLines);
    value = Value::list();
    for (const auto& item : *array) value.items.push_back(convert(item, origin, depth + 1));
  } else if (const auto* text = node.as_string()) {
    if (text->get().find(kUnknownLetter) != std::string::npos) {
      throw UsageError("{}: this text is in an old code page, which cannot be told from the file; save it as UTF-8",
                       origin.text());
    }
    value = Value::of(text->get());
  } else if (const auto* flag = node.as_boolean()) {
    value = Value::flag(flag->get());
  } else if (const auto* whole = node.as_integer()) {
    value = Value::of(static_cast<double>(whole->get()));
  } else if (const auto* real = node.as_floating_point()) {
    value = Value::of(real->get());
  } else {
    throw UsageError("{}: a score has no dates or times of day; put a timecode in quotes", origin.text());
  }
  value.origin = std::move(origin);
  return value;
}

// toml++ bounds the nesting of values, but not of dotted keys, which it follows by recursion.
void check_key_depth(std::string_view text, const Origin& origin) {
  int dots = 0;
  std::string_view closer;  // of the string or comment that is open
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const std::string_view rest = text.substr(i);
    if (c == '\n' && closer.size() < 3) {
      dots = 0;
      closer = {};
    } else if (!closer.empty()) {
      if (c == '\\' && closer[0] == '"') ++i;
      if (!rest.starts_with(closer)) continue;
      // A long string may end with quotes of its own.
      i += (closer.size() == 3 ? std::min(rest.find_first_not_of(c), rest.size()) : 1) - 1;
      closer = {};
    } else if (c == '#') {
      closer = "\n";
    } else if (c == '"' || c == '\'') {
      closer = rest.substr(0, rest.starts_with(std::string(3, c)) ? 3 : 1);
      i += closer.size() - 1;
    } else if (c == ',') {
      dots = 0;
    } else if (c == '.' && ++dots > kDeepest) {
      throw UsageError("{}: a key is nested past the limit of {}", origin.source, kDeepest);
    }
  }
}

// What a word processor or another locale does to a line.
std::string hint_for(std::string_view line) {
  line = line.substr(0, line.find('#'));
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("“") || has("”") || has("‘") || has("’")) return "; use straight quotes, not curly ones";
  if (has("−") || has("–")) return "; use a plain hyphen for minus";
  if (has("\xC2\xA0")) return "; the line has a no-break space";
  if (has(kUnknownLetter)) return "; the line is in an old code page, so save the file as UTF-8";
  if (has(",") && !has("[") && !has("{") && !has("\"")) return "; use a point for decimals";
  return "";
}

}  // namespace

Value parse_toml(std::string_view text, const Origin& origin) {
  check_key_depth(text, origin);
  try {
    return convert(toml::parse(text), origin, 0);
  } catch (const toml::parse_error& error) {
    const auto [line, column] = error.source().begin;
    const auto lines = split(text, "\n");
    throw UsageError("{}:{}:{}: {}{}", origin.source, line, column, error.description(),
                     line - 1 < lines.size() ? hint_for(lines[line - 1]) : "");
  }
}

}  // namespace sonoreel
