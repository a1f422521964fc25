#pragma once

#include <atomic>
#include <mutex>

#include "pipeline/jobs/master.h"
#include "pipeline/preview/early_sound.h"
#include "pipeline/preview/lanes.h"
#include "pipeline/preview/screening.h"

namespace sonoreel {

// One take, composed. Its sound is made when it is asked for, a range at a time or whole. Any thread may use it.
class Audition {
 public:
  // `watch` is kept, and must not be cancelled once the take is made. `earlier` helps to guess its loudness.
  Audition(std::shared_ptr<Screening> screening, const ScoreFile& score, std::shared_ptr<Watch> watch,
           const Audition* earlier);

  const Input& input() const { return screening_->input; }
  const Production& production() const { return production_; }
  const ScoreFile& score() const { return production_.plan().score; }
  const std::vector<std::string>& layer_names() const { return layer_names_; }
  // Those, and then the layers of styles that only some pieces have.
  const std::vector<std::string>& lane_names() const { return lane_names_; }
  std::vector<std::string> warnings() const { return watch_->warnings(); }
  bool is_proxy() const { return production_.output().overlay || !screening_->direct_container(production_); }

  // Runs `work` on the production, which nobody else uses meanwhile.
  template <class Work>
  auto with_production(Work work) {
    const std::lock_guard lock(production_mutex_);
    return work(production_);
  }

  // Renders and masters the whole, unless that has been done.
  const Mix& finish(const std::shared_ptr<Watch>& watch);
  bool is_finished() const { return finished_; }
  // Before that, it has no loudness.
  std::string report(const Watch& watch);

  // A range of the finished sound, or of what that will be but for its gain.
  Block sound(Span span, Watch& watch);
  Block own_sound(Span span, const Watch& watch);

  std::shared_ptr<const Playable> picture(Watch& watch);
  // The same with the score, or with the film's own sound.
  std::shared_ptr<const Playable> film(bool with_own_sound, const std::shared_ptr<Watch>& watch);

  Lanes& lanes() { return lanes_; }

 private:
  std::vector<Layer> fresh_layers();
  std::shared_ptr<const Track> overlay(Watch& watch);

  std::shared_ptr<Screening> screening_;
  std::shared_ptr<Watch> watch_;
  std::mutex production_mutex_;
  Production production_;
  std::vector<std::string> layer_names_;
  std::vector<std::string> lane_names_;
  std::vector<Layer> first_layers_;  // built to find any fault, and not yet played

  std::mutex early_mutex_;
  std::unique_ptr<EarlySound> early_;
  std::optional<double> guessed_loudness_;

  std::mutex whole_mutex_;
  std::shared_ptr<Watch> master_watch_;
  std::optional<Mix> mix_;
  std::optional<Master> master_;
  FinishedSound whole_;
  std::atomic<bool> finished_ = false;

  std::mutex films_mutex_;
  std::shared_ptr<const Track> overlay_;
  std::array<std::shared_ptr<const Playable>, 3> films_;  // with the score, with its own sound, and silent

  Lanes lanes_{*this};
};

}  // namespace sonoreel
