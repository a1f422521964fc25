#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/cache.h"
#include "pipeline/score/schema.h"
#include "stages/media/footage.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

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

  // For a batch: which existing files may be replaced without `overwrite`; which of the stem folder's may go if this
  // score has no such stem; and a last look at the outputs, before they take their names, and at the files that the
  // score referred to.
  std::function<bool(const std::string&)> may_replace;
  std::function<bool(const std::string&)> may_remove;
  std::function<void(const ScoreResult&, const std::vector<Destination>&, const std::vector<std::string>&)>
      before_commit;
};

// Writes all of the job's outputs, or none.
ScoreResult run_score_job(const ScoreJob& job, const Footage& footage, const Score& score, const Cache& cache,
                          Watch& watch);

// Where the job's main output goes.
std::string output_path(const ScoreJob& job, const Footage& footage, const OutputSettings& output);

}  // namespace sonoreel
