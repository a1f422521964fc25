#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/limits.h"

namespace sonoreel {

// Turns the bytes of a file that a person saved into UTF-8 with "\n" line ends. Takes UTF-8, UTF-16 and UTF-32, with
// or without a byte-order mark. A byte from a legacy code page becomes kUnknownLetter: harmless in a comment, and
// reported by the parser elsewhere, since the code page cannot be known.
std::string decode_text(std::string_view bytes);
constexpr std::string_view kUnknownLetter = "\xEF\xBF\xBD";

// Reads and decodes a file that users type. `what` names its role in messages. Throws UsageError.
std::string read_text(const std::string& path, std::string_view what, size_t most_bytes = limits::kTextBytes);
// The same, without decoding.
std::string read_bytes(const std::string& path, std::string_view what, size_t most_bytes);
// Throws UsageError for JSON that is too deep or too full, which its parser would take.
void check_json_size(std::string_view text, const std::string& name, int most_depth, int64_t most_values = INT64_MAX);

std::string lower(std::string_view text);
// Removes white space, no-break spaces included.
std::string_view trim(std::string_view text);
// Cuts at every one of `separators`, keeping empty fields.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
// The non-empty fields between white space.
std::vector<std::string_view> words(std::string_view text);
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");

// Whether the text is one or more digits and nothing else.
bool is_digits(std::string_view text);
// The whole text as a finite number, in any locale.
std::optional<double> parse_number(std::string_view text);

// The known name that is fewest edits away.
std::string nearest_name(std::string_view name, const std::vector<std::string>& known);

// Orders names as a person would: "frame2" before "frame10".
bool natural_less(std::string_view a, std::string_view b);

// The low bytes of a number, highest first.
std::string big_endian(int64_t value, int bytes);

}  // namespace sonoreel
