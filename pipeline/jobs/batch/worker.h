#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stages/base/watch.h"

namespace sonoreel {

// One piece of work in a forked process. The child needs no start-up, and dies with its parent.
class Worker {
 public:
  // `work` runs in the child, within `threads`, and returns its answer as one line.
  Worker(int threads, const std::function<std::string(Watch&)>& work);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  // Stops a child that is still at work, and waits for it to clear up.
  ~Worker();

  // Waits a moment for news from any of the workers.
  static void poll(const std::vector<Worker*>& workers);

  int threads() const { return threads_; }
  double progress() const { return progress_; }
  bool finished() const { return child_ == 0; }
  // Once finished: the answer, or else how the child died.
  const std::optional<std::string>& answer() const { return answer_; }
  const std::string& fate() const { return fate_; }

 private:
  void receive();
  void reap();

  int threads_;
  pid_t child_ = 0;
  int pipe_ = -1;
  std::string unread_;
  double progress_ = 0;
  std::optional<std::string> answer_;
  std::string fate_;
};

}  // namespace sonoreel
