#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "pipeline/preview/audition.h"
#include "pipeline/preview/controls.h"
#include "stages/base/flow.h"

namespace sonoreel {

// A job's progress, for the page to show.
class ShownWatch : public Watch {
 public:
  void progress(std::string_view stage, double done) override;
  std::pair<std::string, double> shown() const;
  // Cancels the job, but not before it has finished with the picture, which the next one will need too.
  void supersede();

 private:
  mutable std::mutex mutex_;
  std::string stage_;
  double done_ = 0;
  bool superseded_ = false;
};

// The life of a preview: it makes a take for every change, on the page, in the score's files or in the film, and a
// newer change cancels the take under way. A take that fails leaves the last good one in place. Any thread may call it.
class Session {
 public:
  struct State {
    int revision = 0;  // rises with every change to the rest
    Choices choices;
    std::vector<PageControl> controls;
    std::shared_ptr<const ShownWatch> scoring;  // null when idle
    std::shared_ptr<const ShownWatch> exporting;
    int take = 0;  // numbers from 1; 0 for none
    int previous = 0;
    std::string error;
    std::string notice;  // what the last save or export came to
  };

  // `messages` gets what a terminal should show.
  Session(Input input, ScoreJob job, ScoreChoice choice, Cache cache, int threads, Watch& messages);
  ~Session();

  const std::string& film_path() const { return job_.input; }
  bool has_sound() const;
  const ScoreChoice& command_line() const { return choice_; }
  void with_its_threads(const std::function<void()>& work) const { with_threads(threads_, work); }
  // Waits a little for a revision after `known`, and less while there is progress to show.
  State state(int known);
  // Null unless it is one of the last few takes.
  std::shared_ptr<Audition> take(int number) const;

  // These throw UsageError for what the page does not offer. A value of no type puts a control back.
  void choose_preset(const std::string& name);
  void change(const KeyPath& path, const Value& value);
  // Both write the latest good take beside the input or in the output folder, under a name that is still free.
  void save_score();
  void export_film();

 private:
  Input input() const;
  void make_takes();
  void make_take(const Choices& choices, const std::shared_ptr<ShownWatch>& watch);
  void reopen_if_changed();
  std::string rehearse(const Choices& choices) const;
  void watch_files();
  void request_take();
  void announce();
  std::shared_ptr<Audition> latest() const;
  std::string free_name(const Audition& audition, const std::string& suffix) const;

  ScoreJob job_;
  ScoreChoice choice_;
  int threads_;
  Watch& messages_;
  Screening screening_;  // the maker's own; others read its input under the mutex

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  State state_;
  bool wanted_ = true;
  bool closing_ = false;
  std::shared_ptr<ShownWatch> scoring_;
  std::shared_ptr<ShownWatch> exporting_;
  std::deque<std::pair<int, std::shared_ptr<Audition>>> takes_;
  std::map<std::string, Fingerprint> watched_;  // by path
  std::string rehearsed_;                       // what a rehearsal said when the present error arose
  std::jthread exporter_;
  std::jthread maker_;
  std::jthread watcher_;
};

}  // namespace sonoreel
