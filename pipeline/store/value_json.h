#pragma once

#include <nlohmann/json_fwd.hpp>

#include "stages/base/value.h"

namespace sonoreel {

// A score's values as JSON, and back. Null is a value of no type.
nlohmann::ordered_json json_of(const Value& value);
Value value_of(const nlohmann::ordered_json& json, const Origin& origin);

}  // namespace sonoreel
