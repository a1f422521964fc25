#include "stages/base/value.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stages/base/text.h"

namespace sonoreel {
namespace {

Value of_type(Value::Type type) {
  Value value;
  value.type = type;
  return value;
}

std::string quoted(const std::string& text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
    out += control ? fmt::format("\\u{:04X}", static_cast<int>(c)) : std::string(1, c);
  }
  return out + '"';
}

}  // namespace

std::string Origin::text() const { return line > 0 ? fmt::format("{}:{}", source, line) : source; }

Value Value::of(double number) {
  Value value = of_type(Type::kNumber);
  value.number = number;
  return value;
}

Value Value::of(std::string text) {
  Value value = of_type(Type::kText);
  value.text = std::move(text);
  return value;
}

Value Value::flag(bool on) {
  Value value = of_type(Type::kFlag);
  value.number = on ? 1 : 0;
  return value;
}

Value Value::list(std::vector<Value> items) {
  Value value = of_type(Type::kList);
  value.items = std::move(items);
  return value;
}

Value Value::table() { return of_type(Type::kTable); }

const Value* Value::find(std::string_view key) const {
  const auto found = std::ranges::find(items, key, &Value::name);
  return is_table() && found != items.end() ? &*found : nullptr;
}

Value* Value::find(std::string_view key) { return const_cast<Value*>(std::as_const(*this).find(key)); }

Value& Value::set(const std::string& key, Value value) {
  value.name = key;
  if (Value* old = find(key)) return *old = std::move(value);
  return items.emplace_back(std::move(value));
}

std::string Value::typed() const {
  std::vector<std::string> parts;
  parts.reserve(items.size());
  for (const Value& item : items) parts.push_back((is_table() ? typed_key(item.name) + " = " : "") + item.typed());
  switch (type) {
    case Type::kNumber:
      return fmt::format("{}", number);
    case Type::kFlag:
      return number != 0 ? "true" : "false";
    case Type::kText:
      return quoted(text);
    case Type::kList:
      return fmt::format("[{}]", join(parts));
    case Type::kTable:
      return parts.empty() ? "{}" : "{ " + join(parts) + " }";
    default:
      return "";
  }
}

std::string typed_key(const std::string& name) {
  const bool bare = lower(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
  return bare && !name.empty() ? name : quoted(name);
}

}  // namespace sonoreel
