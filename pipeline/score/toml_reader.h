#pragma once

#include <string_view>

#include "stages/base/value.h"

namespace sonoreel {

// Reads decoded TOML text into values that remember their lines. Throws UsageError with the line and column.
Value parse_toml(std::string_view text, const Origin& origin);

}  // namespace sonoreel
