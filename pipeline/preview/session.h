#pragma once

#include <condition_variable>
#include <deque>
#include <set>
#include <thread>

#include "pipeline/jobs/score_job.h"
#include "pipeline/preview/audition.h"
#include "pipeline/preview/exports.h"
#include "pipeline/preview/journal.h"
#include "pipeline/preview/shown_watch.h"

namespace sonoreel {

// The life of a preview: it makes a take for every change, on the page, in the score's files or in the film, and a
// newer change cancels the take under way. A take that fails leaves the last good one in place. Any thread may call it.
class Session {
 public:
  struct State {
    int revision = 0;  // rises with every change to the rest
    Choices choices;
    std::vector<PageControl> controls;
    std::shared_ptr<const ShownWatch> scoring;  // null when idle
    std::shared_ptr<const ShownWatch> finishing;
    std::shared_ptr<const ShownWatch> exporting;
    int take = 0;  // numbers from 1; 0 for none
    int previous = 0;
    int whole = 0;  // the last take whose sound was finished
    int edits = 0;  // rises with every change that is asked for
    int cut = 1;    // rises when the film is exported again
    std::string error;
    std::string notice;  // what the last save or export came to
    std::vector<std::string> warnings;
    std::vector<Journal::Entry> list;
    int entry = 0;  // the take's, in that list
    int left_off = 0;
    bool can_undo = false;
    bool can_redo = false;
  };

  // `messages` gets what a terminal should show.
  Session(Input input, ScoreJob job, ScoreChoice choice, Cache cache, int threads, Watch& messages);
  ~Session();

  const ScoreChoice& command_line() const { return choice_; }
  std::shared_ptr<Screening> screening() const;
  int threads() const { return threads_; }

  // Waits a little for a revision after `known`, and less while there is progress to show.
  State state(int known);
  // Null unless it is one of the last few takes.
  std::shared_ptr<Audition> take(int number) const;
  // The score with every change so far, whether or not it is sound. Throws UsageError if it cannot be read.
  Value draft() const;
  // For work on pictures, which the next change makes needless. It is then cancelled.
  std::shared_ptr<Watch> idle_watch() const;

  // These throw UsageError for what the page does not offer. They are in session_changes.cc.
  void choose_preset(const std::string& name);
  // A value of no type puts a control back.
  void change(const KeyPath& path, const Value& value);
  void edit(const std::vector<std::pair<KeyPath, Value>>& edits);
  // A number of 0 stands for the latest take, here and below.
  void lock(int number, double from, double to);
  // -1 undoes and 1 redoes.
  void step(int way);
  void return_to(int entry);
  void mark(int entry, const std::optional<std::string>& name, std::optional<bool> starred);

  void save_score(int number);
  // In the background.
  void deliver(int number, const Order& order);

 private:
  struct Made {
    int number;
    int entry;
    std::shared_ptr<Audition> audition;
  };

  // A new cut that may still be being written, and what it has to follow once it is whole.
  struct Arrival {
    Choices choices;
    int entry;
  };

  void make_takes();
  void make_take(std::unique_lock<std::mutex>& lock, const std::shared_ptr<ShownWatch>& watch);
  void finish_takes();
  void watch_files();  // session_files.cc
  std::string stamp() const;
  void keep_file_of(const Made& made);

  // The mutex is held for these.
  void follow_new_cut();
  void notice_idle_times();
  // What gives the score's fault as it stands, if it has one. That needs no mutex.
  std::function<std::string()> rehearsal() const;
  // The first is for what the user asks, and the second for what happens by itself.
  void request_take(bool is_step = true);
  void retake(bool is_step = true);
  void announce();
  const Made& made(int number) const;
  ScoreFile score() const { return state_.choices.apply_to(choice_, film_style_); }
  bool change_ensemble();
  void take_over_times();
  void compose_afresh();
  void restore(int entry);

  ScoreJob job_;
  ScoreChoice choice_;
  int threads_;
  Watch& messages_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::shared_ptr<Screening> screening_;
  std::string film_style_;  // that this cut chooses; empty until it has been read
  std::optional<Arrival> arriving_;
  Journal journal_;
  State state_;
  bool wanted_ = true;
  bool is_step_ = true;
  bool closing_ = false;
  std::shared_ptr<ShownWatch> scoring_;
  std::shared_ptr<ShownWatch> finishing_;
  std::shared_ptr<ShownWatch> exporting_;
  std::shared_ptr<Watch> idle_watch_ = std::make_shared<Watch>();
  std::deque<Made> takes_;
  std::deque<Made> unfinished_;
  std::vector<std::shared_ptr<Audition>> retired_;  // freeing their files would hold up the next take
  std::map<std::string, Fingerprint> watched_;      // by path
  std::string file_times_;                          // as the score file last had them
  std::string rehearsed_;                           // what a rehearsal said when the present error arose
  std::mutex files_mutex_;

  std::jthread exporter_;
  std::jthread finisher_;
  std::jthread maker_;
  std::jthread watcher_;
};

}  // namespace sonoreel
