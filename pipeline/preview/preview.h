#pragma once

#include <string>

#include "pipeline/jobs/score_job.h"

namespace sonoreel {

// What `sonoreel preview` is asked to do, beyond the options that it shares with `score`.
struct PreviewJob {
  int port = 0;
  bool no_open = false;
  std::string player;
};

// Serves the page until `watch` is cancelled, or plays the film until the player ends. Returns the exit status.
int run_preview(const PreviewJob& preview, const ScoreJob& job, const ScoreChoice& choice, const Cache& cache,
                int threads, Watch& watch);

}  // namespace sonoreel
