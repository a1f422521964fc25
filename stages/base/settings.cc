#include "stages/base/settings.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/formula.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

bool within(double value, const Range& range) { return value >= range.low && value <= range.high; }

std::string shortened(const Value& value) {
  const std::string text = value.typed();
  return text.size() > 60 ? decode_text(text.substr(0, 57)) + "..." : text;
}

// A key may have been written a level too high, so those of the tables below count too, by their own names.
std::string nearest_key(const std::string& typed, const Keys& keys, const Value& table) {
  std::vector<std::string> names;
  std::ranges::transform(keys, std::back_inserter(names), &Key::name);
  std::vector<std::string> paths = names;
  const auto add_below = [&](const Key& key, const auto& members) {
    for (const auto& member : members) {
      names.push_back(member.name);
      paths.push_back(key.name + "." + member.name);
    }
  };
  for (const Key& key : keys) {
    const Value* given = table.find(key.name);
    if (key.type == Key::Type::kTable) add_below(key, key.members);
    if (key.type == Key::Type::kFree && given != nullptr && given->is_table()) add_below(key, given->items);
  }
  return paths.empty() ? "" : paths[std::ranges::find(names, nearest_name(typed, names)) - names.begin()];
}

}  // namespace

Settings::Settings(Value table, Keys keys, std::string path, double duration)
    : table_(std::move(table)),
      keys_(std::make_shared<const Keys>(std::move(keys))),
      path_(std::move(path)),
      duration_(duration) {
  if (!table_.is_table())
    throw UsageError("{}: {} must be a table, not {}", table_.origin.text(), path_, shortened(table_));

  for (const Value& item : table_.items) {
    if (std::ranges::count(*keys_, item.name, &Key::name) > 0) continue;
    fail(item.name,
         fmt::format("unknown key; the nearest known key is \"{}\"", nearest_key(item.name, *keys_, table_)));
  }
  for (const Key& key : *keys_) {
    if (has(key.name)) check(key);
    if (key.is_required && !has(key.name)) fail(key.name, "is missing; give " + describe_values(key));
  }
}

void Settings::check(const Key& key) const {
  const Value& given = value(key.name);
  bool fits = true;
  switch (key.type) {
    case Key::Type::kNumber:
    case Key::Type::kInteger:
      if (word(key.name).empty()) number(key.name);
      break;
    case Key::Type::kControl:
      fits = given.is_text() || (given.is_number() && within(given.number, key.range));
      break;
    case Key::Type::kFlag:
      fits = given.type == Value::Type::kFlag;
      break;
    case Key::Type::kChoice:
      fits = word_index(key.name) >= 0;
      break;
    case Key::Type::kText:
      fits = given.is_text();
      break;
    case Key::Type::kTable:
      table(key.name);
      break;
    case Key::Type::kTables:
      tables(key.name);
      break;
    case Key::Type::kFree:
      break;
  }
  if (!fits) refuse(key);
}

void Settings::refuse(const Key& key) const {
  fail(key.name, fmt::format("is {}, but takes {}", shortened(value(key.name)), describe_values(key)));
}

const Key& Settings::declared(std::string_view key) const {
  const auto found = std::ranges::find(*keys_, key, &Key::name);
  if (found == keys_->end()) throw std::logic_error(fmt::format("key {} is read but not declared", path_of(key)));
  return *found;
}

const Value& Settings::value(std::string_view key) const {
  const Value* given = table_.find(key);
  return given != nullptr ? *given : declared(key).fallback;
}

double Settings::number(std::string_view key) const {
  const Key& spec = declared(key);
  const Value& given = value(key);
  if (!given.is_number() && !given.is_text()) refuse(spec);
  double result = given.number;
  if (given.is_text()) {
    try {
      result = Formula(given.text, {"duration"})({&duration_, 1});
    } catch (const UsageError& error) {
      if (!spec.choices.empty()) refuse(spec);
      fail(key, fmt::format("{} (this key is fixed for the whole film, so it can use only duration)", error.what()));
    }
    if (spec.type == Key::Type::kInteger) result = std::round(result);
    if (!within(result, spec.range)) fail(key, fmt::format("comes to {}, but takes {}", result, describe_values(spec)));
  }
  if (!within(result, spec.range) || (spec.type == Key::Type::kInteger && result != std::floor(result))) refuse(spec);
  return result;
}

int Settings::integer(std::string_view key) const { return static_cast<int>(number(key)); }

int Settings::word_index(std::string_view key) const {
  const Value& given = value(key);
  const auto& choices = declared(key).choices;
  const std::string typed = given.is_text() ? lower(trim(given.text)) : given.typed();
  const auto found = std::ranges::find(choices, typed, lower);
  return found == choices.end() ? -1 : static_cast<int>(found - choices.begin());
}

std::string Settings::word(std::string_view key) const {
  const int index = word_index(key);
  return index < 0 ? "" : declared(key).choices[index];
}

std::string Settings::file(std::string_view key) const {
  return (std::filesystem::path(value(key).origin.folder) / text(key)).string();
}

std::vector<double> Settings::numbers(std::string_view key, const Range& range) const {
  if (!value(key).is_list()) refuse(declared(key));
  std::vector<double> result;
  for (const Value& item : value(key).items) {
    if (!item.is_number() || !within(item.number, range)) {
      fail(key, fmt::format("holds {}, but takes numbers from {} to {}", shortened(item), range.low, range.high));
    }
    result.push_back(item.number);
  }
  return result;
}

std::vector<std::string> Settings::texts(std::string_view key) const {
  if (has(key) && !value(key).is_list()) refuse(declared(key));
  std::vector<std::string> result;
  for (const Value& item : value(key).items) {
    if (!item.is_text()) refuse(declared(key));
    result.push_back(item.text);
  }
  return result;
}

Settings Settings::table(std::string_view key) const {
  Value empty = Value::table();
  empty.origin = table_.origin;
  return {has(key) ? value(key) : empty, declared(key).members, path_of(key), duration_};
}

std::vector<Settings> Settings::tables(std::string_view key) const {
  if (has(key) && !value(key).is_list()) refuse(declared(key));
  const auto& items = value(key).items;
  if (count(items) > limits::kElements)
    fail(key, fmt::format("has more than the limit of {} entries", limits::kElements));
  std::vector<Settings> result;
  result.reserve(items.size());
  for (const Value& item : items) {
    result.emplace_back(item, declared(key).members, fmt::format("{}.{}", path_of(key), result.size()), duration_);
  }
  return result;
}

std::string Settings::path_of(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() || key.empty() ? "" : ".", key);
}

std::string Settings::place(std::string_view key) const {
  const std::string origin = (has(key) ? value(key) : table_).origin.text();
  return origin == "--" + path_of(key) ? origin : fmt::format("{}: {}", origin, path_of(key));
}

void Settings::fail(std::string_view key, const std::string& cause) const {
  throw UsageError("{}: {}", place(key), cause);
}

void Settings::rethrow_at(std::string_view key) const {
  try {
    throw;
  } catch (const UsageError& error) {
    fail(key, error.what());
  }
}

}  // namespace sonoreel
