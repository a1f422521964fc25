#include "stages/base/text.h"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>

#include "stages/base/error.h"

namespace sonoreel {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kSpace = " \t\r\n\f\v";
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

void append_utf8(std::string& out, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) {
    out += kUnknownLetter;
    return;
  }
  constexpr unsigned kLead[] = {0, 0xC0, 0xE0, 0xF0};
  const int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  out += static_cast<char>(kLead[tail] | code >> (6 * tail));
  for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_wide(std::string_view bytes, size_t width, bool big_endian) {
  const auto unit_at = [&](size_t at) {
    char32_t code = 0;
    for (size_t i = 0; i < width; ++i)
      code = code << 8 | static_cast<uint8_t>(bytes[at + (big_endian ? i : width - 1 - i)]);
    return code;
  };
  std::string out;
  for (size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit_at(at);
    if (width == 2 && code >> 10 == 0x36 && at + 4 <= bytes.size() && unit_at(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(at) & 0x3FF);
    }
    append_utf8(out, code);
  }
  return out;
}

// The length of the well-formed UTF-8 sequence that opens `bytes`, or 0.
size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<uint8_t>(bytes[0]);
  if (lead < 0x80) return 1;
  const size_t length = 2 + (lead >= 0xE0) + (lead >= 0xF0);
  if (length > bytes.size()) return 0;
  char32_t code = lead & (0x7F >> length);
  for (size_t i = 1; i < length; ++i) code = code << 6 | (bytes[i] & 0x3F);
  std::string again;
  append_utf8(again, code);
  return again == bytes.substr(0, length) ? length : 0;
}

std::string from_narrow(std::string_view bytes) {
  std::string out;
  while (!bytes.empty()) {
    const size_t length = utf8_length(bytes);
    out += length > 0 ? bytes.substr(0, length) : kUnknownLetter;
    bytes.remove_prefix(std::max<size_t>(length, 1));
  }
  return out;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true);
  // Without a mark, UTF-16 shows itself by the zero half of its first, ASCII, letter.
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return from_wide(bytes, 2, false);
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) return from_wide(bytes, 2, true);
  return from_narrow(bytes);
}

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<size_t>> cost(a.size() + 1, std::vector<size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

std::string_view take_digits(std::string_view& text) {
  while (text.size() > 1 && text[0] == '0' && is_digit(text[1])) text.remove_prefix(1);
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  const std::string utf8 = to_utf8(bytes);
  std::string_view text = utf8;
  while (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // the DOS end-of-file mark
  std::string out;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      out += text[i];
    } else if (i + 1 == text.size() || text[i + 1] != '\n') {
      out += '\n';
    }
  }
  return out;
}

std::string read_bytes(const std::string& path, std::string_view what, size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw UsageError("{}: this is a folder, not a {}", path, what);
  std::ifstream file(path, std::ios::binary);
  if (!file) throw UsageError("{}: cannot read the {}: {}", path, what, std::strerror(errno));
  const auto check = [&](uintmax_t size) {
    if (size > most_bytes)
      throw UsageError("{}: larger than the limit of {} MB for a {}", path, most_bytes >> 20, what);
  };
  if (std::filesystem::is_regular_file(path, ignored)) check(std::filesystem::file_size(path, ignored));
  std::string bytes;
  char piece[16384];
  while (file.read(piece, sizeof piece).gcount() > 0) check(bytes.append(piece, file.gcount()).size());
  return bytes;
}

std::string read_text(const std::string& path, std::string_view what, size_t most_bytes) {
  return decode_text(read_bytes(path, what, most_bytes));
}

void check_json_size(std::string_view text, const std::string& name, int most_depth, int64_t most_values) {
  // A table's keys are searched one by one, so a vast one would take for ever.
  constexpr int kMostKeys = 1 << 14;
  std::vector<int> keys = {0};  // so far, at each depth
  int64_t values = 0;
  bool quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') quoted = !quoted;
    if (c == '\\') ++i;
    if (quoted) continue;
    if (c == '[' || c == '{') keys.push_back(0);
    if ((c == ']' || c == '}') && keys.size() > 1) keys.pop_back();
    if (c == ':' && ++keys.back() > kMostKeys)
      throw UsageError("{}: a table has more than the limit of {} keys", name, kMostKeys);
    values += c == ',' || c == '[' || c == '{' ? 1 : 0;
    if (std::ssize(keys) > most_depth + 1) throw UsageError("{}: it is nested past the limit of {}", name, most_depth);
    if (values > most_values) throw UsageError("{}: it holds more than the limit of {} values", name, most_values);
  }
}

std::string lower(std::string_view text) {
  std::string out(text);
  for (char& c : out) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return out;
}

std::string_view trim(std::string_view text) {
  for (size_t before = 0; before != text.size() && !text.empty();) {
    before = text.size();
    text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
    text = text.substr(0, text.find_last_not_of(kSpace) + 1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(2);
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(2);
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> fields;
  for (size_t cut = 0; (cut = text.find_first_of(separators)) != std::string_view::npos; text.remove_prefix(cut + 1)) {
    fields.push_back(text.substr(0, cut));
  }
  fields.push_back(text);
  return fields;
}

std::vector<std::string_view> words(std::string_view text) {
  auto fields = split(text, kSpace);
  for (auto& field : fields) field = trim(field);
  std::erase(fields, std::string_view());
  return fields;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  std::string out;
  for (const auto& item : items) {
    if (&item != items.data()) out += separator;
    out += item;
  }
  return out;
}

bool is_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::string nearest_name(std::string_view name, const std::vector<std::string>& known) {
  const std::string typed = lower(name.substr(0, 64));
  const auto best = std::ranges::min_element(known, {}, [&](const std::string& candidate) {
    return edit_distance(typed, lower(std::string_view(candidate).substr(0, 64)));
  });
  return best == known.end() ? "" : *best;
}

bool natural_less(std::string_view a, std::string_view b) {
  const std::string lower_a = lower(a);
  const std::string lower_b = lower(b);
  std::string_view x = lower_a;
  std::string_view y = lower_b;
  while (!x.empty() && !y.empty()) {
    if (is_digit(x[0]) && is_digit(y[0])) {
      const auto m = take_digits(x);
      const auto n = take_digits(y);
      if (m != n) return std::pair(m.size(), m) < std::pair(n.size(), n);
    } else if (x[0] != y[0]) {
      return x < y;
    } else {
      x.remove_prefix(1);
      y.remove_prefix(1);
    }
  }
  return x.size() == y.size() ? a < b : x.empty();
}

std::string big_endian(int64_t value, int bytes) {
  std::string out;
  while (bytes-- > 0) out += static_cast<char>(value >> (8 * bytes));
  return out;
}

}  // namespace sonoreel
