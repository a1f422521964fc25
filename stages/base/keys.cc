#include "stages/base/keys.h"

#include <fmt/format.h>

#include <utility>

#include "stages/base/text.h"

namespace sonoreel {

Key Key::required() && {
  is_required = true;
  return std::move(*this).optional();
}

Key Key::optional() && {
  fallback = {};
  return std::move(*this);
}

Key Key::or_words(std::vector<std::string> words) && {
  choices = std::move(words);
  return std::move(*this);
}

Key Key::by_default(std::string text) && {
  fallback = Value::of(std::move(text));
  return std::move(*this);
}

namespace key {

Key number(std::string name, double fallback, Range range, std::string help) {
  return {std::move(name), Key::Type::kNumber, std::move(help), Value::of(fallback), std::move(range)};
}

Key integer(std::string name, int fallback, Range range, std::string help) {
  return {std::move(name), Key::Type::kInteger, std::move(help), Value::of(fallback), std::move(range)};
}

Key control(std::string name, double fallback, Range range, std::string help) {
  return {std::move(name), Key::Type::kControl, std::move(help), Value::of(fallback), std::move(range)};
}

Key flag(std::string name, bool fallback, std::string help) {
  return {std::move(name), Key::Type::kFlag, std::move(help), Value::flag(fallback)};
}

Key choice(std::string name, std::vector<std::string> choices, std::string help) {
  Key key{std::move(name), Key::Type::kChoice, std::move(help), Value::of(choices.front())};
  key.choices = std::move(choices);
  return key;
}

Key text(std::string name, std::string form, std::string help) {
  return {.name = std::move(name), .type = Key::Type::kText, .help = std::move(help), .form = std::move(form)};
}

Key table(std::string name, Keys members, std::string help) {
  return {.name = std::move(name), .type = Key::Type::kTable, .help = std::move(help), .members = std::move(members)};
}

Key tables(std::string name, Keys members, std::string help) {
  return {.name = std::move(name), .type = Key::Type::kTables, .help = std::move(help), .members = std::move(members)};
}

Key free(std::string name, std::string form, std::string help) {
  return {.name = std::move(name), .type = Key::Type::kFree, .help = std::move(help), .form = std::move(form)};
}

}  // namespace key

Keys operator+(Keys a, const Keys& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

std::string describe_values(const Key& key) {
  const auto& [low, high, unit] = key.range;
  std::string span = fmt::format("{} to {}{}{}", low, high, unit.empty() ? "" : " ", unit);
  if (!key.choices.empty()) span += "; or " + join(key.choices);
  switch (key.type) {
    case Key::Type::kNumber:
      return span;
    case Key::Type::kInteger:
      return "a whole number, " + span;
    case Key::Type::kControl:
      return span + ", or a formula of signals";
    case Key::Type::kFlag:
      return "true or false";
    case Key::Type::kChoice:
      return "one of " + join(key.choices);
    case Key::Type::kTable:
      return "a table";
    case Key::Type::kTables:
      return "a list of tables";
    default:
      return key.form;
  }
}

}  // namespace sonoreel
