#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/error.h"

namespace sonoreel {

// How long work reports to whoever started it, and learns that it should stop. Callable from any thread.
class Watch {
 public:
  virtual ~Watch() = default;

  // Something that changes what the user gets.
  void warn(const std::string& message) {
    const std::lock_guard lock(warnings_mutex_);
    warnings_.push_back(message);
    show_warning(message);
  }
  std::vector<std::string> warnings() const {
    const std::lock_guard lock(warnings_mutex_);
    return warnings_;
  }
  // `done` runs from 0 to 1 within each stage.
  virtual void progress(std::string_view /*stage*/, double /*done*/) {}

  // Safe in a signal handler.
  void cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_; }
  void stop_if_cancelled() const {
    if (cancelled_) throw Cancelled();
  }

 private:
  virtual void show_warning(const std::string& /*message*/) {}

  std::atomic<bool> cancelled_ = false;
  mutable std::mutex warnings_mutex_;
  std::vector<std::string> warnings_;
};

}  // namespace sonoreel
