#pragma once

#include <array>
#include <set>
#include <string>

#include "pipeline/jobs/score_job.h"
#include "pipeline/preview/audition.h"

namespace sonoreel {

// What the page can deliver.
inline constexpr std::array kDeliverables = {"film", "wav", "stems", "midi", "take", "score", "cuts"};

struct Order {
  std::set<std::string> what;
  std::string loudness = {};  // as --loudness takes it; by default the take's own
};

// Writes some of those for a take, beside the input or in the job's folder, under names that are still free. Returns
// their paths.
std::vector<std::string> export_take(Audition& take, const Order& order, ScoreJob job, const Cache& cache,
                                     Watch& watch);

// Writes a take's file.
void save_take(Audition& take, const std::string& path);

}  // namespace sonoreel
