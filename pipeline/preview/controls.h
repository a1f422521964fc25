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

}  // namespace sonoreel
