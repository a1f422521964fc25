#pragma once

#include <optional>

#include "pipeline/jobs/batch/clips.h"

namespace sonoreel {

// One clip's share of a batch.
class ClipJob {
 public:
  // `recipe` is a digest of everything, beside its files, that decides the clip's outputs.
  ClipJob(const Clip& clip, const BatchJob& batch, const ScoreJob& options, std::string recipe);

  // What an earlier run made, if it is all there and nothing has changed since. Does not open the clip as a film.
  std::optional<ScoreResult> finished() const;
  ScoreResult run(const ScoreFile& common, const Cache& cache, Watch& watch) const;

  Film::Options film_options() const;
  EditListPaths lists() const;
  // The score with the clip's own take under it, if it has one.
  ScoreFile with_take(ScoreFile score, Watch& watch) const;

 private:
  std::string take() const;

  const Clip& clip_;
  const BatchJob& batch_;
  const ScoreJob& options_;
  std::string recipe_;
};

}  // namespace sonoreel
