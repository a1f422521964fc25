#pragma once

#include <string>
#include <vector>

#include "pipeline/preview/choices.h"
#include "stages/base/watch.h"

namespace sonoreel {

// The takes that have been made of one film on the page, in this run and in earlier ones, and the way back through
// them. It is on disk after every change. docs/preview.md says where. Not for several threads.
class Journal {
 public:
  struct Entry {
    int id = 0;
    std::string summary;
    std::string stamp;  // stands for the film and the command line's score as they were
    Choices choices;
    int64_t made = 0;  // in seconds since 1970
    std::string name = {};
    bool starred = false;
  };

  // Where that cannot be written, or another preview of the film is using it, it lasts only for this run, with a
  // warning.
  Journal(const std::string& film, Watch& watch);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  const std::vector<Entry>& entries() const { return entries_; }
  // Throws UsageError if there is none.
  Entry& entry(int id);
  std::string take_path(int id) const;
  // The one that was being heard when the last run ended, or 0.
  int left_off() const { return left_off_; }

  // Returns its id, which is an earlier one's if it is the same. One that was reached by undo or redo is no new step.
  int record(Entry made, bool is_step);
  // 0 if there is none that way.
  int neighbour(int way) const;
  void move(int way) { place_ += way; }
  // Goes on from the last run's steps.
  void resume();
  void save();

 private:
  void load();
  void forget_oldest();

  Watch& watch_;
  std::string folder_;
  bool is_temporary_ = false;
  int lock_ = -1;
  bool has_failed_ = false;
  std::vector<Entry> entries_;
  std::vector<int> steps_;
  int place_ = -1;
  int next_id_ = 1;
  std::vector<int> earlier_steps_;  // up to left_off_
  int left_off_ = 0;
};

}  // namespace sonoreel
