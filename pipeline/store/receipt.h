#pragma once

#include <map>
#include <set>
#include <string>

#include "pipeline/store/score_result.h"

namespace sonoreel {

// What a batch made of one clip, and from what. One small file for each clip, under OUT/.sonoreel, so that shards
// never write the same one. It is saved just before the outputs take their names, and counts only once they have.
struct Receipt {
  std::string recipe;                          // a digest of the score and the options
  std::map<std::string, std::string> inputs;   // fingerprints: the clip's under "", and other files' by path
  std::map<std::string, std::string> outputs;  // content fingerprints, by path from OUT
  std::set<std::string> earlier;               // those of the outputs that these replace
  ScoreResult result;
  std::string source;  // where the clip was

  // Empty if there is none, or if it cannot be read.
  static Receipt load(const std::string& out, const std::string& clip);
  void save(const std::string& out, const std::string& clip) const;

  // Whether a file is one that a batch wrote for this clip, untouched since.
  bool owns(const std::string& path) const;
};

}  // namespace sonoreel
