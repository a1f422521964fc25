#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pipeline/jobs/batch/batch.h"

namespace sonoreel {

struct Clip {
  std::string path;
  std::string relative;  // its place in the mirrored tree
  int64_t bytes = 0;
  bool has_namesake = false;  // another clip beside it differs only in its extension
};

// The clips that a batch names, in an order that is the same on every machine. Hidden files, sidecars, scored
// films and the batch's own output folders are passed over.
std::vector<Clip> find_clips(const BatchJob& batch, const ScoreJob& options, Watch& watch);

// The clips of part "I/N"; all of them for an empty `shard`. Throws UsageError.
std::vector<Clip> shard_of(const std::vector<Clip>& clips, const std::string& shard);

}  // namespace sonoreel
