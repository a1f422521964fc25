#pragma once

#include <set>

#include "pipeline/score/schema.h"

namespace sonoreel {

// A warning for each option of the command line that can change nothing. `in_use` is as Ensemble gives it.
std::vector<std::string> find_idle_options(const ScoreFile& score, const OutputSettings& output,
                                           const std::set<std::string>& in_use);

}  // namespace sonoreel
