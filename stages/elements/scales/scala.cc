#include "stages/elements/scales/scala.h"

#include <optional>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::optional<double> parse_whole(std::string_view text) {
  return text.find_first_not_of("0123456789") == std::string_view::npos ? parse_number(text) : std::nullopt;
}

// Cents have a point; anything else is a ratio. Whatever follows a space or a "!" is a remark.
double parse_pitch(std::string_view line, const std::string& place) {
  const auto fields = words(line.substr(0, line.find('!')));
  std::string pitch(fields.empty() ? line : fields[0]);
  for (size_t i = 1; i < fields.size() && (pitch.ends_with('/') || fields[i].starts_with('/')); ++i) pitch += fields[i];
  if (pitch.find(',') != std::string::npos)
    throw UsageError("{}: \"{}\" has a comma; write cents with a point, like 701.955", place, pitch);
  if (pitch.find('.') != std::string::npos) {
    if (lower(pitch).ends_with("cents")) pitch.resize(pitch.size() - 5);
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

}  // namespace sonoreel
