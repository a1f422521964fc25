#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sonoreel {

// The pitches of a Scala .scl file, in octaves above its unlisted first degree. The last is the scale's period.
// `name` is for messages. Throws UsageError with the line and the cause.
std::vector<double> parse_scala(std::string_view text, const std::string& name);

}  // namespace sonoreel
