#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/assembly.h"
#include "pipeline/job_film.h"

namespace sonoreel {

// One score brought together with one film: first rehearsed, which finds the score's faults without decoding
// anything, and then assembled on what the look stage found.
class Take {
 public:
  // Builds the elements that the job will use, so that only their needs are met.
  using Use = std::function<void(Assembly&)>;
  static void use_audible_layers(Assembly& assembly) { assembly.build_audible_layers(); }

  // Without footage, `duration` stands in for the film's. `cuts` is the path of a cut list, or empty.
  Take(std::optional<Footage> footage, Score score, std::string cuts, Watch& watch, const Use& use = use_audible_layers,
       double duration = 10);

  const Footage& footage() const { return footage_.value(); }
  const Score& score() const { return score_; }
  const OutputSettings& output() const { return output_; }
  const std::vector<std::string>& audible_layers() const { return audible_; }
  double expected_duration() const { return duration_; }
  // Every file that is read.
  std::vector<std::string> inputs() const;

  // `earlier` is a look at the same film that may save decoding it again.
  void assemble(const Cache& cache, Look earlier = {});
  // Only after that:
  Assembly& assembly() { return *assembly_; }
  JobFilm& film() { return film_; }
  const Clock& clock() const { return film_.reading().clock; }

 private:
  void apply_cuts();

  std::optional<Footage> footage_;
  Score score_;
  std::string cuts_;
  std::string cuts_text_;
  Watch& watch_;
  double duration_;
  OutputSettings output_;
  JobFilm film_;
  LookNeeds needs_;
  Performances performances_;
  std::vector<std::string> audible_;
  std::unique_ptr<Assembly> assembly_;
};

}  // namespace sonoreel
