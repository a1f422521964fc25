#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "pipeline/cache.h"
#include "stages/look/film.h"
#include "stages/media/footage.h"
#include "stages/media/picture_timing.h"

namespace sonoreel {

// What a score asks of the picture.
struct LookNeeds {
  std::set<int> reel_widths = {Reel::kBaseWidth};
  std::map<std::string, ScanPlan> scans;  // by image
};

// What is learnt of a film whatever the score. Times are in the timing's ticks.
struct Findings {
  PictureTiming timing;
  std::vector<int64_t> frame_starts;
  int64_t end = 0;
  double aspect = 1;
  int first_height = 0;  // of the first frame, upright
  Bars bars;
  std::vector<FrameMeasure> measures;
  std::vector<Transition> transitions;
  std::vector<std::string> damage;

  Clock clock(int sample_rate) const;
  void save(Spool& spool) const;
  static Findings load(const Spool& spool);
};

// The result of the look stage.
struct Look {
  std::shared_ptr<const Findings> findings;
  std::map<int, std::shared_ptr<const Spool>> reels;           // by width
  std::map<std::string, std::shared_ptr<const Spool>> strips;  // by the plan's signature
  bool decoded = false;                                        // whether the film had to be decoded for it
};

// Completes `look` with what the cache has, and decodes the film, once, only if something is still missing.
Look look_at(const Footage& footage, const LookNeeds& needs, const Cache& cache, Watch& watch, Look look = {});

}  // namespace sonoreel
