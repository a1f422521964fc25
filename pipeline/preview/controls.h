#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipeline/score/score_file.h"
#include "stages/base/keys.h"

namespace sonoreel {

using KeyPath = std::vector<std::string>;

// A score key that the page may change. None of them takes a file's path.
struct PageControl {
  KeyPath path;
  Key key;
  Value value;  // in the score, or the default
  bool is_main;
};

std::vector<PageControl> page_controls(const ScoreFile& score);

// What the user has chosen on the page, on top of the command line's score.
struct Choices {
  std::string preset;  // empty for the command line's own
  std::map<KeyPath, Value> changes;

  // Throws UsageError if the score cannot be read.
  ScoreFile apply_to(const ScoreChoice& command_line) const;
};

}  // namespace sonoreel
