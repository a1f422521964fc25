#include "pipeline/store/value_json.h"

#include "pipeline/store/json.h"
#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"

namespace sonoreel {

Json json_of(const Value& value) {
  if (value.type == Value::Type::kFlag) return value.number != 0;
  if (value.is_text()) return value.text;
  if (value.is_number()) return value.number;
  Json json = value.is_table() ? Json::object() : value.is_list() ? Json::array() : Json();
  for (const Value& item : value.items) (value.is_table() ? json[item.name] : json.emplace_back()) = json_of(item);
  return json;
}

Value value_of(const Json& json, const Origin& origin) {
  Value value;
  if (json.is_boolean()) value = Value::flag(json);
  if (json.is_number()) value = Value::of(json.get<double>());
  if (json.is_string()) value = Value::of(json.get<std::string>());
  if (json.is_structured()) {
    if (count(json) > (json.is_object() ? limits::kElements : limits::kLines))
      throw UsageError("{}: a list or a table of {} entries is past the limit", origin.text(), json.size());
    value = json.is_object() ? Value::table() : Value::list();
    for (const auto& member : json.items())
      value.items.emplace_back(value_of(member.value(), origin)).name = json.is_object() ? member.key() : "";
  }
  value.origin = origin;
  return value;
}

}  // namespace sonoreel
