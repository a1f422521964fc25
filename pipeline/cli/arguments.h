#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/jobs/batch/batch.h"
#include "pipeline/jobs/draw_job.h"
#include "pipeline/jobs/score_job.h"
#include "pipeline/preview/preview.h"

namespace sonoreel {

// The command line, parsed.
struct Arguments {
  std::string command;
  ScoreChoice score;
  int threads = 0;
  bool no_cache = false;
  bool quiet = false;

  ScoreJob job;  // for score; batch and preview take their options from it too
  DrawJob draw;
  BatchJob batch;
  PreviewJob preview;
  std::string topic;  // the one word that presets, keys, cache and completion take
  int n = 0;
  int k = 0;
};

// Empty if the command line has been answered already, with help or the version. Throws UsageError.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

// Both are made from the same declarations as --help.
std::string man_page();
std::string completion_script(const std::string& shell);

}  // namespace sonoreel
