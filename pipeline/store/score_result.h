#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <vector>

namespace sonoreel {

// What scoring one film came to. A receipt keeps it.
struct ScoreResult {
  std::vector<std::string> files;  // the main output first
  double duration = 0;
  double loudness = 0;   // LUFS
  double true_peak = 0;  // dBTP
  int shots = 0;
  std::string key;  // empty if nothing was composed
  double tempo = 0;
  std::vector<std::string> warnings;
  std::string style;            // empty if nothing was composed
  std::string take = {};        // what became of a saved one, in words
  bool replaced_sound = false;  // the film had sound, and nobody had said what to do with it
};

nlohmann::ordered_json json_of(const ScoreResult& score);
ScoreResult score_of(const nlohmann::ordered_json& json);

}  // namespace sonoreel
