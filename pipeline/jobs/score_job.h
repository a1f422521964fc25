#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/jobs/edit_lists.h"
#include "pipeline/score/schema.h"
#include "pipeline/store/cache.h"
#include "pipeline/store/input.h"
#include "pipeline/store/score_result.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// Everything that `sonoreel score` is asked to do, apart from the score itself. Empty paths are not wanted.
struct ScoreJob {
  std::string input;
  Film::Options film;
  std::string output;  // a file or a folder; by default beside the input
  std::string stems;
  std::string midi;
  std::string report;
  std::string saved_cuts;
  std::string saved_take;
  EditListPaths lists;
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
ScoreResult run_score_job(const ScoreJob& job, const Input& input, const ScoreFile& score, const Cache& cache,
                          Watch& watch);

// Where the job's main output goes.
std::string output_path(const ScoreJob& job, const Film& film, const OutputSettings& output);

}  // namespace sonoreel
