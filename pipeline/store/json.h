// For source files only: nlohmann's header is heavy.
#pragma once

#include <nlohmann/json.hpp>

namespace sonoreel {

using Json = nlohmann::ordered_json;

// To the nearest 1 / steps. Null for what is not finite, such as the loudness of silence.
inline Json rounded(double value, double steps) {
  return std::isfinite(value) ? Json(std::round(value * steps) / steps) : Json();
}

// File names need not be UTF-8, and must not stop a report from being written.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace sonoreel
