#include "stages/elements/scales/scala.h"

#include <array>
#include <optional>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::optional<double> parse_whole(std::string_view text) { return is_digits(text) ? parse_number(text) : std::nullopt; }

// The number that a line starts with. Whatever follows it is a remark, unless that would make it another number.
std::string leading_pitch(std::string_view line) {
  std::string pitch;
  for (size_t i = 0; i < line.size(); ++i) {
    const std::string_view rest = trim(line.substr(i));
    const bool decimal_comma = line[i] == ',' && is_digits(line.substr(i + 1, 1)) && is_digits(pitch);
    if (is_digits(line.substr(i, 1)) || line[i] == '.' || line[i] == '/' || decimal_comma ||
        (i == 0 && (line[i] == '-' || line[i] == '+'))) {
      pitch += line[i];
    } else if (rest.size() == line.size() - i || !(pitch.ends_with('/') || rest.starts_with('/'))) {
      break;
    }
  }
  return pitch.empty() ? std::string(line) : pitch;
}

// Cents have a point; anything else is a ratio.
double parse_pitch(std::string_view line, const std::string& place) {
  const std::string pitch = leading_pitch(line.substr(0, 200));
  if (pitch.find(',') != std::string::npos)
    throw UsageError("{}: \"{}\" has a comma; write cents with a point, like 701.955", place, pitch);
  if (pitch.find('.') != std::string::npos) {
    const auto cents = parse_number(pitch);
    if (!cents || std::abs(*cents) > 120000)
      throw UsageError("{}: \"{}\" is not a number of cents within 100 octaves", place, pitch);
    return *cents / 1200;
  }
  const auto terms = split(pitch, "/");
  const auto top = parse_whole(terms[0]);
  const auto bottom = terms.size() == 1 ? 1 : parse_whole(terms[1]);
  if (terms.size() > 2 || !top || !bottom || *top == 0 || *bottom == 0) {
    throw UsageError("{}: \"{}\" is neither cents (701.955) nor a ratio of whole numbers above 0 (3/2)", place, pitch);
  }
  return std::log2(*top) - std::log2(*bottom);
}

}  // namespace

std::vector<double> parse_scala(std::string_view text, const std::string& name) {
  const auto lines = split(text, "\n");
  bool described = false;
  bool blank_description = false;
  std::optional<double> promised;
  std::vector<double> pitches;
  for (int i = 0; i < count(lines) && promised != count(pitches); ++i) {
    const std::string_view line = trim(lines[i]);
    const std::string place = fmt::format("{}:{}", name, i + 1);
    if (line.starts_with('!')) continue;
    // The description may be empty, so after a blank line a bare number is the count and anything else the description.
    const auto number = line.empty() ? std::nullopt : parse_whole(words(line.substr(0, line.find('!')))[0]);
    if (line.empty()) {
      blank_description = true;
    } else if (!described && !(blank_description && parse_whole(trim(line.substr(0, line.find('!')))))) {
      described = true;
    } else if (!promised) {
      if (!number || *number < 1 || *number > limits::kLines) {
        throw UsageError("{}: \"{}\" should be the number of pitches, from 1 to {}", place, line, limits::kLines);
      }
      described = true;
      promised = number;
    } else {
      pitches.push_back(parse_pitch(line, place));
    }
  }
  if (!promised)
    throw UsageError("{}: this is not a Scala file: it needs a description, a count, and then that many pitches", name);
  if (promised != count(pitches)) {
    throw UsageError("{}:{}: the file ends after {} of its {} pitches", name, lines.size(), pitches.size(), *promised);
  }
  return pitches;
}

double octaves_of(const std::vector<double>& pitches, int64_t degree) {
  const int step = wrap(degree, count(pitches));
  const int64_t periods = (degree - step) / count(pitches);
  return static_cast<double>(periods) * pitches.back() + (step > 0 ? pitches[step - 1] : 0);
}

std::vector<double> parse_keyboard(std::string_view text, const std::string& name, const std::vector<double>& pitches) {
  constexpr std::array kHeader = {"the size of the pattern", "the first key",     "the last key",
                                  "the key of degree 0",     "the reference key", "the reference frequency",
                                  "the degree of the octave"};
  constexpr size_t kFrequency = 5;
  std::vector<std::optional<double>> values;  // empty for a key that is left out
  const auto lines = split(text, "\n");
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trim(lines[i]);
    if (line.empty() || line.starts_with('!')) continue;
    const size_t index = values.size();
    const auto value = values.emplace_back(parse_number(leading_pitch(line.substr(0, 200))));
    const bool fits = index == kFrequency ? value > 0
                                          : value && std::abs(*value) <= limits::kLines &&
                                                *value == std::floor(*value) && (index > 0 || *value >= 0);
    if (fits || (index >= kHeader.size() && (line[0] == 'x' || line[0] == 'X'))) continue;
    throw UsageError("{}:{}: \"{}\" should be {}", name, i + 1, line,
                     index < kHeader.size() ? kHeader[index] : "a degree of the scale, or x");
  }
  if (values.size() < kHeader.size())
    throw UsageError("{}: this is not a keyboard mapping: it ends before {}", name, kHeader[values.size()]);

  const auto whole = [&](size_t index) { return nearest(values[index].value_or(0)); };
  const int size = whole(0);
  // With no pattern, each key is the next degree.
  const auto octaves = [&](int key) -> std::optional<double> {
    const int from_middle = key - whole(3);
    if (size == 0) return octaves_of(pitches, from_middle);
    const size_t entry = kHeader.size() + wrap(from_middle, size);
    if (entry >= values.size() || !values[entry]) return {};
    const int repeats = (from_middle - wrap(from_middle, size)) / size;
    return octaves_of(pitches, whole(entry)) + repeats * octaves_of(pitches, whole(6) != 0 ? whole(6) : count(pitches));
  };
  const auto reference = octaves(whole(4));
  if (!reference) throw UsageError("{}: its reference key, {}, is one that it leaves out", name, whole(4));
  std::vector<double> hz;
  for (int key = whole(1); key <= whole(2); ++key) {
    if (const auto own = octaves(key)) hz.push_back(values[kFrequency].value_or(0) * std::exp2(*own - *reference));
  }
  if (hz.empty()) throw UsageError("{}: it maps none of the keys from {} to {}", name, whole(1), whole(2));
  return hz;
}

}  // namespace sonoreel
