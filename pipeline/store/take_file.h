#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stages/base/value.h"
#include "stages/compose/take.h"
#include "stages/look/signature.h"

namespace sonoreel {

// A take as it is saved: the music, and what it was written for. docs/takes.md describes the file, which every later
// release must go on reading.
struct TakeFile {
  static constexpr int kVersion = 1;
  static constexpr int kMostEarlier = 16;

  // Both throw UsageError. A file that has not changed since it was last loaded is not read again.
  static TakeFile parse(std::string_view text, const Origin& origin);
  static std::shared_ptr<const TakeFile> load(const std::string& path);
  std::string text() const;

  std::string style;              // empty if the score had none
  Value score;                    // whole, with its times in seconds
  Value guests = Value::table();  // the same for each style that a piece has of its own
  Value earlier = Value::list();  // the score's times and strokes as they were on each of the cuts before
  Signature signature;
  std::vector<Transition> transitions;  // as found or listed, before the score's corrections
  std::vector<Sample> hits;             // from a list of markers
  Take music;
};

}  // namespace sonoreel
