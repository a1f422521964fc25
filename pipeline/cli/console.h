#pragma once

#include <chrono>
#include <mutex>
#include <string>

#include "stages/base/watch.h"

namespace sonoreel {

// Standard error: messages through spdlog, and on a terminal a progress bar with the time left.
// It also turns SIGINT, SIGTERM and SIGHUP into a cancellation. There is one, for the life of the process.
class Console : public Watch {
 public:
  Console();

  void set_quiet(bool quiet);
  void info(const std::string& message);
  void error(const std::string& message);
  void progress(std::string_view stage, double done) override;
  // Takes the bar off the screen, before something is printed on standard output.
  void clear();

  // Ends the process as the signal that cancelled it would have.
  [[noreturn]] void die_of_signal();

 private:
  using Time = std::chrono::steady_clock::time_point;

  void show_warning(const std::string& message) override;
  void erase_bar();

  std::mutex mutex_;
  bool shows_bar_;
  bool bar_on_screen_ = false;
  double first_share_ = -1;
  double share_ = 0;
  Time began_;
  Time drawn_;
};

// With control characters replaced, so that a file's name cannot drive the terminal.
std::string printable(std::string text);

}  // namespace sonoreel
