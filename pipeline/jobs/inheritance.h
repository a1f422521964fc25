#pragma once

#include "pipeline/jobs/plan.h"
#include "pipeline/score/heritage.h"
#include "stages/base/error.h"

namespace sonoreel {

// A film that has too little of a take's picture.
class Stranger : public Error {
 public:
  using Error::Error;
};

// What one film has been found to share with some takes.
using Kinships = std::map<std::shared_ptr<const TakeFile>, Kinship>;

// Finds the plan's takes in the film, and moves the times of the score's own take with the picture, which changes the
// plan's score. `hits` are those of a list of markers. Throws Stranger.
Heritage inherit(Plan& plan, const Reading& reading, const std::vector<Sample>& hits, Kinships& known, Watch& watch);

// What became of each span of a take, for the summary and the report.
struct Conformed {
  explicit Conformed(const Take& music);

  std::vector<Match> kept;  // where it was
  std::vector<Match> moved;
  std::vector<Span> written;

  std::string summary(const Clock& clock) const;
};

}  // namespace sonoreel
