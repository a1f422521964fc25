#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sonoreel {

// The pitches of a Scala .scl file, in octaves above its unlisted first degree. The last is the scale's period.
// `name` is for messages. Throws UsageError with the line and the cause.
std::vector<double> parse_scala(std::string_view text, const std::string& name);

// Any degree of such a scale, repeated at its period, in octaves above degree 0.
double octaves_of(const std::vector<double>& pitches, int64_t degree);

// The frequency of each key that a Scala .kbm file maps to the scale, from its first key up. Throws likewise.
std::vector<double> parse_keyboard(std::string_view text, const std::string& name, const std::vector<double>& pitches);

}  // namespace sonoreel
