#include "pipeline/store/score_result.h"

#include "pipeline/store/json.h"

namespace sonoreel {

Json json_of(const ScoreResult& score) {
  return {{"output", score.files.empty() ? "" : score.files[0]},
          {"files", score.files},
          {"duration", rounded(score.duration, 1e6)},
          {"shots", score.shots},
          {"style", score.style},
          {"key", score.key},
          {"tempo", rounded(score.tempo, 100)},
          {"loudness", rounded(score.loudness, 100)},
          {"true_peak", rounded(score.true_peak, 100)},
          {"take", score.take},
          {"replaced_sound", score.replaced_sound},
          {"warnings", score.warnings}};
}

ScoreResult score_of(const Json& json) {
  const auto level = [&](const char* key) { return json.at(key).is_null() ? -INFINITY : json.at(key).get<double>(); };
  return {json.at("files"),
          json.at("duration"),
          level("loudness"),
          level("true_peak"),
          json.at("shots"),
          json.at("key"),
          json.at("tempo"),
          json.at("warnings"),
          json.value("style", ""),
          json.value("take", ""),
          json.value("replaced_sound", false)};
}

}  // namespace sonoreel
