#pragma once

#include <string>
#include <vector>

#include "pipeline/jobs/batch/batch_result.h"
#include "pipeline/jobs/score_job.h"

namespace sonoreel {

// What `sonoreel batch` is asked to do, beyond the options that it shares with `score`.
struct BatchJob {
  std::vector<std::string> inputs;
  std::string output;
  std::string format;
  std::string report;
  std::string shard;
  std::string takes;  // a folder, or one file
  bool recursive = false;
  bool force = false;
  bool same_key = false;
};

// Each clip is scored in a process of its own, so that one which crashes a decoder takes no other with it.
// Must be called before the process has started any thread.
BatchResult run_batch(const BatchJob& asked, const ScoreJob& options, const ScoreFile& given, const Cache& cache,
                      int threads, Watch& watch);

}  // namespace sonoreel
