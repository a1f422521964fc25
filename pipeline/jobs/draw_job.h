#pragma once

#include <string>

#include "pipeline/jobs/edit_lists.h"
#include "pipeline/score/score_file.h"
#include "pipeline/store/cache.h"
#include "stages/media/film.h"

namespace sonoreel {

// What `sonoreel draw` is asked to do.
struct DrawJob {
  std::string input;  // may be empty, for an image that needs no film
  Film::Options film;
  EditListPaths lists;
  std::string image;  // one of these three
  std::string layer;
  bool spectrogram = false;
  std::string output;
  std::string depth = "8";  // 8, 16 or packed
  int width = 0;            // by default the image's own
  int height = 0;
  bool overwrite = false;
};

// Returns the size of the PNG that it wrote.
std::pair<int, int> run_draw_job(const DrawJob& job, const ScoreFile& score, const Cache& cache, Watch& watch);

}  // namespace sonoreel
