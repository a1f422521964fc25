#pragma once

#include "pipeline/store/score_result.h"

namespace sonoreel {

struct ClipResult {
  enum class Status { kScored, kSkipped, kFailed };

  std::string input;
  Status status = Status::kFailed;
  ScoreResult score;  // unless it failed
  std::string error;

  // The error without the clip's own name in front.
  std::string cause() const { return error.substr(error.starts_with(input + ": ") ? input.size() + 2 : 0); }
};

struct BatchResult {
  std::vector<ClipResult> clips;

  bool any_failed() const;
  std::string table() const;
  std::string json() const;
  // Whether a file is an earlier batch's report, which a resumed one replaces.
  static bool is_report(const std::string& path);
};

// A clip's result as one line of JSON, and back.
std::string to_json(const ClipResult& clip);
ClipResult clip_from_json(const std::string& text);

}  // namespace sonoreel
