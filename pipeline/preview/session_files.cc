// How a session follows the files that it was made from.
#include <sys/stat.h>

#include <utility>

#include "pipeline/preview/session.h"

namespace sonoreel {
namespace {

using namespace std::chrono_literals;

// Tells a file that is still being written from one that has been begun again or replaced.
class Growth {
 public:
  bool carries_on(const std::string& path) {
    const struct stat before = std::exchange(status_, {});
    return stat(path.c_str(), &status_) == 0 && status_.st_ino == before.st_ino && status_.st_size >= before.st_size;
  }

 private:
  struct stat status_ {};
};

}  // namespace

// An editor exports a new cut over the old one, and the music follows it. Some formats can be read before they are
// whole, and what was made of such a part must not be followed in turn.
void Session::follow_new_cut() {
  if (!screening_->input.has_changed()) return;
  screening_ = std::make_shared<Screening>(Input(job_.input, job_.film), job_.lists, screening_->cache);
  film_style_.clear();
  ++state_.cut;
  if (takes_.empty()) return;
  if (!arriving_) {
    keep_file_of(takes_.back());
    state_.choices.take = journal_.take_path(takes_.back().entry);
    state_.choices.timed.reset();
    arriving_ = {state_.choices, takes_.back().entry};
  }
  state_.choices = arriving_->choices;
  is_step_ = takes_.back().entry == arriving_->entry;
  if (!job_.lists.cuts.empty() || !job_.lists.hits.empty())
    state_.notice = "The lists from --cuts and --hits do not move with the picture. Export them again for this cut.";
  announce();
}

void Session::notice_idle_times() {
  if (choice_.config.empty()) return;
  std::string times;
  try {
    const ScoreFile own = choice_.load();
    for (const char* key : ScoreFile::kTimedKeys) {
      if (own.root().find(key) != nullptr) times += key + own.root().find(key)->typed();
    }
  } catch (const Error&) {
    return;  // the take will say why
  }
  const bool are_idle = state_.choices.timed || !state_.choices.take.value_or("").empty();
  if (std::exchange(file_times_, times) != times && are_idle) {
    state_.notice = fmt::format(
        "{}: its cues and other times have changed, but the page holds them since it was directed or re-cut. "
        "Make the change here, or go back to the first take.",
        choice_.config);
  }
}

std::function<std::string()> Session::rehearsal() const {
  return [this, choices = state_.choices, screening = screening_, style = film_style_]() -> std::string {
    try {
      Watch unheard;
      const Plan plan(screening->input, choices.apply_to(choice_, style), job_.lists, unheard);
    } catch (const std::exception& error) {
      return describe(error);
    }
    return "";
  };
}

// By looking, since editors save in many ways and network folders send no events.
void Session::watch_files() {
  using Time = std::chrono::steady_clock;
  // A file is read once it has stopped changing. An export pauses for longer than a text editor does.
  constexpr auto kFilmRest = 500ms;
  std::unique_lock lock(mutex_);
  bool moved = false;
  Time::time_point due;
  Growth film;
  for (int round = 0; !changed_.wait_for(lock, moved ? 25ms : 75ms, [this] { return closing_; }); ++round) {
    // A score that fails may not have got as far as naming its files, so it is tried until it says something else.
    if (!state_.error.empty() && !scoring_ && round % 6 == 0) {
      const int revision = state_.revision;
      const auto rehearse = rehearsal();
      lock.unlock();
      const std::string now = rehearse();
      lock.lock();
      moved = moved || (state_.revision == revision && now != rehearsed_);
    }
    if (!film.carries_on(job_.input)) arriving_.reset();
    for (auto& [path, print] : watched_) {
      const Fingerprint now = Fingerprint::of(path);
      if (std::exchange(print, now) == now) continue;
      moved = true;
      due = std::max(due, Time::now() + (path == job_.input ? kFilmRest : 20ms));
    }
    if (moved && Time::now() >= due) {
      moved = false;
      retake();
    }
  }
}

}  // namespace sonoreel
