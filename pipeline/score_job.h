#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/cache.h"
#include "pipeline/score/score.h"
#include "stages/media/footage.h"

namespace sonoreel {

// Everything that `sonoreel score` is asked to do, apart from the score itself. Empty paths are not wanted.
struct ScoreJob {
  std::string input;
  Footage::Options footage;
  std::string output;  // a file or a folder; by default beside the input
  std::string stems;
  std::string midi;
  std::string report;
  std::string cuts;
  bool overwrite = false;
  bool reencode = false;
};

struct ScoreResult {
  std::vector<std::string> files;  // the main output first
  double duration = 0;
  double loudness = 0;   // LUFS
  double true_peak = 0;  // dBTP
  int shots = 0;
  std::string key;  // empty if nothing was composed
  double tempo = 0;
  std::vector<std::string> warnings;
};

// Writes all of the job's outputs, or none.
ScoreResult run_score_job(const ScoreJob& job, const Score& score, const Cache& cache, Watch& watch);

// Where the job's main output goes.
std::string output_path(const ScoreJob& job, const Footage& footage, bool encodes_picture);

}  // namespace sonoreel
