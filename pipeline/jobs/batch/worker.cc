#include "pipeline/jobs/batch/worker.h"

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "pipeline/jobs/progress.h"
#include "stages/base/flow.h"
#include "stages/base/platform.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// The child writes lines: "p" and a share of the work done, and at last "a" and its answer.
class PipeWatch : public Watch {
 public:
  explicit PipeWatch(int pipe) : pipe_(pipe) {}

  void progress(std::string_view stage, double done) override {
    const auto percent = static_cast<int>(100 * overall_progress(stage, done));
    if (percent_.exchange(percent) != percent) send(fmt::format("p{}\n", percent / 100.0));
  }

  void send(std::string_view line) const {
    while (!line.empty()) {
      const ssize_t done = write(pipe_, line.data(), line.size());
      if (done < 0 && errno != EINTR) _exit(1);
      line.remove_prefix(std::max<ssize_t>(done, 0));
    }
  }

 private:
  int pipe_;
  std::atomic<int> percent_ = -1;
};

std::atomic<Watch*> child_watch = nullptr;

[[noreturn]] void be_child(int pipe, pid_t parent, int threads, const std::function<std::string(Watch&)>& work) {
  PipeWatch watch(pipe);
  child_watch = &watch;
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { child_watch.load()->cancel(); });
  platform::end_with_parent(parent);
  try {
    with_threads(threads, [&] { watch.send("a" + work(watch) + "\n"); });
  } catch (const std::exception&) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

Worker::Worker(int threads, const std::function<std::string(Watch&)>& work) : threads_(threads) {
  int ends[2];
  const pid_t parent = getpid();
  child_ = pipe(ends) == 0 ? fork() : -1;
  if (child_ < 0) throw Error("cannot start a worker: {}", std::strerror(errno));
  if (child_ == 0) {
    close(ends[0]);
    be_child(ends[1], parent, threads, work);
  }
  close(ends[1]);
  pipe_ = ends[0];
}

Worker::~Worker() {
  if (finished()) return;
  kill(child_, SIGTERM);
  constexpr int kPatience = 20;
  for (int i = 0; i < kPatience && !finished(); ++i) {
    pollfd waiting{pipe_, POLLIN, 0};
    if (::poll(&waiting, 1, 100) > 0) receive(), --i;
  }
  if (finished()) return;
  kill(child_, SIGKILL);
  reap();
}

void Worker::poll(const std::vector<Worker*>& workers) {
  std::vector<pollfd> waiting;
  waiting.reserve(workers.size());
  for (const Worker* worker : workers) waiting.push_back({worker->pipe_, POLLIN, 0});
  if (::poll(waiting.data(), waiting.size(), 100) <= 0) return;
  for (size_t i = 0; i < workers.size(); ++i) {
    if (waiting[i].revents != 0) workers[i]->receive();
  }
}

void Worker::receive() {
  char piece[4096];
  const ssize_t size = read(pipe_, piece, sizeof piece);
  if (size < 0 && errno == EINTR) return;
  if (size <= 0) return reap();
  unread_.append(piece, size);
  for (size_t end = 0; (end = unread_.find('\n')) != std::string::npos; unread_.erase(0, end + 1)) {
    const std::string text = unread_.substr(1, end - 1);
    if (unread_[0] == 'a') answer_ = text;
    if (unread_[0] == 'p') progress_ = std::max(progress_, parse_number(text).value_or(0));
  }
}

void Worker::reap() {
  close(std::exchange(pipe_, -1));
  int status = 0;
  while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
  }
  child_ = 0;
  fate_ =
      WIFSIGNALED(status) ? fmt::format("its worker died ({})", strsignal(WTERMSIG(status))) : "its worker was stopped";
}

}  // namespace sonoreel
