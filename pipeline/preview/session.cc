#include "pipeline/preview/session.h"

#include <ctime>
#include <filesystem>
#include <utility>

#include "pipeline/score/auto_style.h"
#include "pipeline/store/digest.h"
#include "stages/base/flow.h"
#include "stages/base/text.h"
#include "stages/timeline/edit_list.h"

namespace sonoreel {
namespace {

using namespace std::chrono_literals;

std::string summary_of(Audition& take, const Choices& choices) {
  return take.with_production([&](Production& production) {
    const Take& music = production.ensemble().take();
    const std::string name = take.score().has_style() ? take.score().style()
                             : choices.preset.empty() ? "own score"
                                                      : choices.preset;
    std::string text = production.plan().plays_composed_music
                           ? fmt::format("{}, {}, {:.0f} bpm", name, music.key.name(), music.tempo)
                           : name;
    if (const int seed = production.ensemble().top().integer("seed"); seed > 0)
      text += fmt::format(", variation {}", seed + 1);
    if (const size_t cues = production.ensemble().cues().size(); cues > 0)
      text += fmt::format(", {} cue{}", cues, cues > 1 ? "s" : "");
    return text;
  });
}

}  // namespace

Session::Session(Input input, ScoreJob job, ScoreChoice choice, Cache cache, int threads, Watch& messages)
    : job_(std::move(job)),
      choice_(std::move(choice)),
      threads_(threads),
      messages_(messages),
      screening_(std::make_shared<Screening>(std::move(input), job_.lists, std::move(cache))),
      journal_(job_.input, messages) {
  for (const std::string& path :
       {job_.input, choice_.config, edit_list_file(job_.lists.cuts), edit_list_file(job_.lists.hits)}) {
    if (!path.empty()) watched_[path] = Fingerprint::of(path);
  }
  finisher_ = std::jthread([this] { finish_takes(); });
  maker_ = std::jthread([this] { make_takes(); });
  watcher_ = std::jthread([this] { watch_files(); });
}

Session::~Session() {
  const std::lock_guard lock(mutex_);
  closing_ = true;
  for (const auto& watch : {scoring_, finishing_, exporting_}) {
    if (watch) watch->cancel();
  }
  changed_.notify_all();
}

void Session::announce() {
  ++state_.revision;
  state_.scoring = scoring_;
  state_.finishing = finishing_;
  state_.exporting = exporting_;
  state_.list = journal_.entries();
  state_.left_off = journal_.left_off();
  state_.can_undo = journal_.neighbour(-1) != 0 || (state_.take > 0 && !state_.error.empty());
  state_.can_redo = journal_.neighbour(1) != 0;
  if (!takes_.empty()) state_.warnings = takes_.back().audition->warnings();
  changed_.notify_all();
}

std::shared_ptr<Screening> Session::screening() const {
  const std::lock_guard lock(mutex_);
  return screening_;
}

std::shared_ptr<Watch> Session::idle_watch() const {
  const std::lock_guard lock(mutex_);
  return idle_watch_;
}

Session::State Session::state(int known) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, scoring_ || finishing_ || exporting_ ? 100ms : 700ms,
                    [&] { return state_.revision != known; });
  return state_;
}

std::shared_ptr<Audition> Session::take(int number) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(takes_, number, &Made::number);
  return found != takes_.end() ? found->audition : nullptr;
}

const Session::Made& Session::made(int number) const {
  if (takes_.empty()) throw UsageError("there is no take yet");
  const auto found = std::ranges::find(takes_, number == 0 ? state_.take : number, &Made::number);
  if (found == takes_.end()) throw UsageError("take {} is no longer kept; go back to it from the list", number);
  return *found;
}

void Session::request_take(bool is_step) {
  arriving_.reset();
  retake(is_step);
}

void Session::retake(bool is_step) {
  wanted_ = true;
  is_step_ = is_step;
  ++state_.edits;
  state_.notice.clear();
  if (scoring_) scoring_->supersede();
  if (finishing_) finishing_->cancel();
  std::exchange(idle_watch_, std::make_shared<Watch>())->cancel();
  announce();
}

void Session::make_takes() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [this] { return wanted_ || closing_; });
    if (closing_) return;
    wanted_ = false;
    const auto watch = scoring_ = std::make_shared<ShownWatch>();
    announce();
    std::string error;
    try {
      make_take(lock, watch);
    } catch (const std::exception& failure) {
      if (!lock.owns_lock()) lock.lock();
      error = describe(failure);
      if (dynamic_cast<const Stranger*>(&failure) != nullptr && state_.choices.take && !wanted_) {
        state_.choices.take = "";
        state_.choices.timed = Value::table();
        retake();
        state_.notice =
            "Little of this picture was in the last cut, so its music is new. The earlier takes are still in the list.";
      }
    }
    if (!error.empty() && !watch->cancelled() && !wanted_) {
      const auto rehearse = rehearsal();
      lock.unlock();
      std::string rehearsed = rehearse();
      lock.lock();
      rehearsed_ = std::move(rehearsed);
      if (!wanted_) messages_.warn(state_.error = error);
    }
    if (!wanted_) scoring_ = nullptr;
    announce();
  }
}

std::string Session::stamp() const {
  std::string score;
  try {
    score = choice_.load().text("/");
  } catch (const Error&) {
    // A preset may be standing in for a score file that is wrong.
  }
  return digest(SONOREEL_VERSION + screening_->input.fingerprint.portable() + score +
                Fingerprint::of(job_.lists.cuts).content + Fingerprint::of(job_.lists.hits).content);
}

void Session::make_take(std::unique_lock<std::mutex>& lock, const std::shared_ptr<ShownWatch>& watch) {
  const auto follow = [this](const auto& paths) {
    for (const std::string& path : paths) {
      if (!watched_.contains(path) &&
          !path.starts_with(std::filesystem::path(journal_.take_path(0)).parent_path().string()))
        watched_[path] = Fingerprint::of(path);
    }
  };
  follow_new_cut();
  notice_idle_times();
  const ScoreFile given = score();
  follow(given.files());
  const std::string stamped = stamp();
  const auto screening = screening_;
  const auto earlier = takes_.empty() ? nullptr : takes_.back().audition;
  lock.unlock();
  std::shared_ptr<Audition> audition;
  with_threads(threads_, [&] { audition = std::make_shared<Audition>(screening, given, watch, earlier.get()); });
  lock.lock();
  follow(audition->production().plan().needs.files);
  if (wanted_) return;

  if (film_style_.empty()) film_style_ = choose_style(character_of(audition->production().reading())).style;
  state_.choices.adopt_strokes(given, audition->score());
  const Choices& choices = state_.choices;
  constexpr size_t kKept = 3;
  state_.entry = journal_.record({0, summary_of(*audition, choices), stamped, choices, std::time(nullptr)}, is_step_);
  state_.previous = state_.take;
  state_.controls = page_controls(audition->score());
  state_.error.clear();
  unfinished_.push_back(takes_.emplace_back(Made{++state_.take, state_.entry, std::move(audition)}));
  if (takes_.size() > kKept) {
    retired_.push_back(std::move(takes_.front().audition));
    takes_.pop_front();
  }
  scoring_ = nullptr;
}

void Session::keep_file_of(const Made& made) {
  const std::lock_guard lock(files_mutex_);
  if (const std::string path = journal_.take_path(made.entry); !std::filesystem::exists(path))
    save_take(*made.audition, path);
}

// Each take is put on disk. The latest is then rendered whole, once the playhead has had its turn.
void Session::finish_takes() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [this] { return !unfinished_.empty() || closing_; });
    if (unfinished_.empty()) return;
    const Made next = unfinished_.front();
    changed_.wait_for(lock, 250ms, [this] { return closing_ || unfinished_.size() > 2; });
    unfinished_.pop_front();
    const bool is_wanted = unfinished_.empty() && !wanted_ && !scoring_ && !closing_;
    const auto watch = finishing_ = is_wanted ? std::make_shared<ShownWatch>() : nullptr;
    announce();
    auto retired = std::exchange(retired_, {});
    lock.unlock();
    retired.clear();
    std::string error;
    try {
      keep_file_of(next);
    } catch (const std::exception& failure) {
      messages_.warn(describe(failure));
    }
    try {
      if (watch) in_background(threads_, [&] { next.audition->finish(watch); });
    } catch (const std::exception& failure) {
      if (!watch->cancelled()) error = describe(failure);
    }
    lock.lock();
    finishing_ = nullptr;
    if (next.audition->is_finished()) state_.whole = next.number;
    if (!error.empty()) messages_.warn(state_.notice = error);
    announce();
  }
}

void Session::save_score(int number) {
  std::unique_lock lock(mutex_);
  const auto audition = made(number).audition;
  lock.unlock();
  std::string notice;
  try {
    Watch unheard;
    notice = "Saved " + join(export_take(*audition, {{"score"}}, job_, screening()->cache, unheard));
  } catch (const std::exception& error) {
    notice = describe(error);
  }
  lock.lock();
  state_.notice = notice;
  announce();
}

void Session::deliver(int number, const Order& order) {
  const std::lock_guard lock(mutex_);
  if (exporting_) return;
  const auto audition = made(number).audition;
  exporting_ = std::make_shared<ShownWatch>();
  state_.notice.clear();
  exporter_ = std::jthread([this, audition, order, watch = exporting_, cache = screening_->cache] {
    std::string notice;
    try {
      with_threads(threads_, [&] { notice = "Exported " + join(export_take(*audition, order, job_, cache, *watch)); });
      const std::vector<std::string> warnings = watch->warnings();
      for (const std::string& warning : std::set(warnings.begin(), warnings.end())) notice += "\n" + warning;
    } catch (const std::exception& error) {
      notice = describe(error);
    }
    const std::lock_guard done(mutex_);
    state_.notice = notice;
    exporting_ = nullptr;
    announce();
  });
  announce();
}

}  // namespace sonoreel
