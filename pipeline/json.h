// For source files only: nlohmann's header is heavy.
#pragma once

#include <nlohmann/json.hpp>

namespace sonoreel {

using Json = nlohmann::ordered_json;

// File names need not be UTF-8, and must not stop a report from being written.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace sonoreel
