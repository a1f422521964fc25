#include "pipeline/cli/console.h"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>

#include "pipeline/jobs/progress.h"

namespace sonoreel {
namespace {

std::atomic<Watch*> signalled_watch = nullptr;
volatile std::sig_atomic_t received_signal = 0;

void on_signal(int signal) {
  // A second signal does not wait for the work to unwind.
  if (received_signal != 0) _exit(128 + signal);
  received_signal = signal;
  signalled_watch.load()->cancel();
}

}  // namespace

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return (c < 32 && c != '\n') || c == 127; }, '?');
  return text;
}

Console::Console() : shows_bar_(isatty(STDERR_FILENO) != 0) {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("sonoreel", std::make_shared<spdlog::sinks::stderr_color_sink_mt>()));
  spdlog::set_pattern("%^%l%$: %v");
  signalled_watch = this;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    action.sa_handler = on_signal;
    // A hang-up that was being ignored, as under nohup, stays ignored.
    struct sigaction before {};
    if (sigaction(signal, nullptr, &before) == 0 && (before.sa_handler != SIG_IGN || signal != SIGHUP))
      sigaction(signal, &action, nullptr);
  }
  // Both become ordinary errors from write().
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

void Console::set_quiet(bool quiet) {
  shows_bar_ = shows_bar_ && !quiet;
  spdlog::set_level(quiet ? spdlog::level::warn : spdlog::level::info);
}

void Console::erase_bar() {
  if (std::exchange(bar_on_screen_, false)) std::fputs("\r\033[K", stderr);
}

void Console::clear() {
  const std::lock_guard lock(mutex_);
  erase_bar();
}

void Console::info(const std::string& message) {
  clear();
  spdlog::info("{}", printable(message));
}

void Console::show_warning(const std::string& message) {
  clear();
  spdlog::warn("{}", printable(message));
}

void Console::error(const std::string& message) {
  clear();
  spdlog::error("{}", printable(message));
}

void Console::progress(std::string_view stage, double done) {
  if (!shows_bar_) return;
  const std::lock_guard lock(mutex_);
  const Time now = std::chrono::steady_clock::now();
  const double share = overall_progress(stage, done);
  // The estimate starts again when a cached stage is skipped or a new kind of work begins.
  if (first_share_ < 0 || share < share_ - 0.2) {
    first_share_ = share;
    began_ = now;
  }
  share_ = share;
  if (now - drawn_ < std::chrono::milliseconds(100)) return;
  drawn_ = now;
  const double elapsed = std::chrono::duration<double>(now - began_).count();
  std::string left;
  if (elapsed > 0.4 && share > first_share_) {
    const int seconds = nearest(std::min(elapsed * (1 - share) / (share - first_share_), 1e6));
    left = fmt::format("  {}:{:02} left", seconds / 60, seconds % 60);
  }
  constexpr int kWidth = 30;
  const int filled = nearest(unit(share) * kWidth);
  const std::string bar = fmt::format("\r{:<7} [{}{}] {:3.0f}%{}\033[K", stage, std::string(filled, '#'),
                                      std::string(kWidth - filled, '.'), 100 * share, left);
  std::fputs(bar.c_str(), stderr);
  bar_on_screen_ = true;
}

void Console::die_of_signal() {
  clear();
  std::fflush(stdout);
  const int signal = received_signal != 0 ? received_signal : SIGTERM;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  _exit(128 + signal);
}

}  // namespace sonoreel
