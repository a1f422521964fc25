#pragma once

#include <string>
#include <vector>

#include "pipeline/score_job.h"

namespace sonoreel {

// What `sonoreel batch` is asked to do, beyond the options that it shares with `score`.
struct BatchJob {
  std::vector<std::string> inputs;
  std::string output;
  std::string format;
  std::string report;
  std::string shard;
  bool recursive = false;
  bool force = false;
  bool same_key = false;
};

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

// Each clip is scored in a process of its own, so that one which crashes a decoder takes no other with it.
// Must be called before the process has started any thread.
BatchResult run_batch(const BatchJob& asked, const ScoreJob& options, const Score& given, const Cache& cache,
                      int threads, Watch& watch);

}  // namespace sonoreel
