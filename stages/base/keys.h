#pragma once

#include <string>
#include <vector>

#include "stages/base/value.h"

namespace sonoreel {

struct Key;
using Keys = std::vector<Key>;

struct Range {
  double low = 0;
  double high = 1;
  std::string unit = {};
};

// The one declaration of a score key. Validation, help, the reference page and the preview's controls come from it.
struct Key {
  enum class Type {
    kNumber,   // or a formula of `duration`
    kInteger,  // likewise
    kControl,  // a number, or a formula of time and the film's signals
    kFlag,
    kChoice,
    kText,
    kTable,
    kTables,  // a list of tables
    kFree,    // checked by whoever reads it
  };

  std::string name;
  Type type = Type::kFree;
  std::string help;
  Value fallback = {};
  Range range = {};
  std::string form = {};                  // what a text or a free value looks like
  std::vector<std::string> choices = {};  // the choices; or for a number, words that may stand in its place
  Keys members = {};                      // of a table
  bool is_required = false;

  Key required() &&;
  // Without a default: the help says what leaving it out means.
  Key optional() &&;
  Key or_words(std::vector<std::string> words) &&;
  Key by_default(std::string text) &&;
};

namespace key {

Key number(std::string name, double fallback, Range range, std::string help);
Key integer(std::string name, int fallback, Range range, std::string help);
Key control(std::string name, double fallback, Range range, std::string help);
Key flag(std::string name, bool fallback, std::string help);
// The first choice is the default.
Key choice(std::string name, std::vector<std::string> choices, std::string help);
Key text(std::string name, std::string form, std::string help);
Key table(std::string name, Keys members, std::string help);
Key tables(std::string name, Keys members, std::string help);
Key free(std::string name, std::string form, std::string help);

}  // namespace key

Keys operator+(Keys a, const Keys& b);

// What the key takes, in words: "-120 to 40 dB, or a formula".
std::string describe_values(const Key& key);

}  // namespace sonoreel
