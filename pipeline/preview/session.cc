#include "pipeline/preview/session.h"

#include <filesystem>

#include "pipeline/score/presets.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/flow.h"
#include "stages/timeline/edit_list.h"

namespace sonoreel {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

void ShownWatch::progress(std::string_view stage, double done) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  done_ = done;
  if (superseded_ && stage != "look" && stage != "picture") cancel();
}

void ShownWatch::supersede() {
  const std::lock_guard lock(mutex_);
  superseded_ = true;
}

std::pair<std::string, double> ShownWatch::shown() const {
  const std::lock_guard lock(mutex_);
  return {stage_, done_};
}

Session::Session(Input input, ScoreJob job, ScoreChoice choice, Cache cache, int threads, Watch& messages)
    : job_(std::move(job)),
      choice_(std::move(choice)),
      threads_(threads),
      messages_(messages),
      screening_{std::move(input), job_.lists, std::move(cache)} {
  for (const std::string& path :
       {job_.input, choice_.config, edit_list_file(job_.lists.cuts), edit_list_file(job_.lists.hits)}) {
    if (!path.empty()) watched_[path] = Fingerprint::of(path);
  }
  maker_ = std::jthread([this] { make_takes(); });
  watcher_ = std::jthread([this] { watch_files(); });
}

Session::~Session() {
  const std::lock_guard lock(mutex_);
  closing_ = true;
  for (const auto& watch : {scoring_, exporting_}) {
    if (watch) watch->cancel();
  }
  changed_.notify_all();
}

void Session::announce() {
  ++state_.revision;
  state_.scoring = scoring_;
  state_.exporting = exporting_;
  changed_.notify_all();
}

Input Session::input() const {
  const std::lock_guard lock(mutex_);
  return screening_.input;
}

bool Session::has_sound() const {
  const std::lock_guard lock(mutex_);
  return screening_.input.film.sound_decodes;
}

Session::State Session::state(int known) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, scoring_ || exporting_ ? 100ms : 700ms, [&] { return state_.revision != known; });
  return state_;
}

std::shared_ptr<Audition> Session::take(int number) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(takes_, number, [](const auto& take) { return take.first; });
  return found != takes_.end() ? found->second : nullptr;
}

void Session::request_take() {
  wanted_ = true;
  if (scoring_) scoring_->supersede();
  announce();
}

void Session::choose_preset(const std::string& name) {
  if (!name.empty()) preset_named(name);
  const std::lock_guard lock(mutex_);
  state_.choices.preset = name;
  std::erase_if(state_.choices.changes, [](const auto& change) { return change.first[0] == "layer"; });
  request_take();
}

void Session::change(const KeyPath& path, const Value& value) {
  const std::lock_guard lock(mutex_);
  const auto control = std::ranges::find(state_.controls, path, &PageControl::path);
  if (control == state_.controls.end()) throw UsageError("the page has no such control");
  if (value.type == Value::Type::kNone) {
    state_.choices.changes.erase(path);
  } else {
    control->value = state_.choices.changes[path] = value;
  }
  request_take();
}

void Session::make_takes() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [this] { return wanted_ || closing_; });
    if (closing_) return;
    wanted_ = false;
    const auto watch = scoring_ = std::make_shared<ShownWatch>();
    const Choices choices = state_.choices;
    announce();
    lock.unlock();
    std::string error;
    try {
      make_take(choices, watch);
    } catch (const std::exception& failure) {
      error = describe(failure);
    }
    std::string rehearsed = error.empty() || watch->cancelled() ? "" : rehearse(choices);
    lock.lock();
    rehearsed_ = std::move(rehearsed);
    if (!error.empty() && !watch->cancelled() && !wanted_) messages_.warn(state_.error = error);
    if (!wanted_) scoring_ = nullptr;
    announce();
  }
}

// An editor exports a new cut over the old one.
void Session::reopen_if_changed() {
  if (!screening_.input.has_changed()) return;
  Input input(job_.input, job_.film);
  screening_.findings = {};
  screening_.proxy = nullptr;
  const std::lock_guard lock(mutex_);
  screening_.input = std::move(input);
}

void Session::make_take(const Choices& choices, const std::shared_ptr<ShownWatch>& watch) {
  const auto follow = [this](const std::vector<std::string>& paths) {
    for (const std::string& path : paths) {
      if (!watched_.contains(path)) watched_[path] = Fingerprint::of(path);
    }
  };
  const ScoreFile score = choices.apply_to(choice_);
  {
    const std::lock_guard lock(mutex_);
    follow(score.files());
  }
  reopen_if_changed();
  std::shared_ptr<Audition> made;
  with_threads(threads_, [&] { made = std::make_shared<Audition>(screening_, score, watch); });

  const std::lock_guard lock(mutex_);
  follow(made->referenced_files());
  if (wanted_) return;
  constexpr size_t kKept = 3;
  state_.previous = state_.take;
  takes_.emplace_back(++state_.take, std::move(made));
  if (takes_.size() > kKept) takes_.pop_front();
  state_.controls = page_controls(takes_.back().second->score());
  state_.error.clear();
  scoring_ = nullptr;
}

std::string Session::rehearse(const Choices& choices) const {
  try {
    Watch unheard;
    const Plan plan(input(), choices.apply_to(choice_), job_.lists, unheard);
  } catch (const std::exception& error) {
    return describe(error);
  }
  return "";
}

// By looking, since editors save in many ways and network folders send no events.
void Session::watch_files() {
  std::unique_lock lock(mutex_);
  bool moved = false;
  for (int round = 0; !changed_.wait_for(lock, moved ? 25ms : 75ms, [this] { return closing_; }); ++round) {
    // A score that fails may not have got as far as naming its files, so it is tried until it says something else.
    if (!state_.error.empty() && !scoring_ && round % 6 == 0) {
      const State before = state_;
      lock.unlock();
      const std::string now = rehearse(before.choices);
      lock.lock();
      if (state_.revision == before.revision && now != rehearsed_) request_take();
    }
    bool moving = false;
    for (auto& [path, print] : watched_) {
      Fingerprint now = Fingerprint::of(path);
      moving = moving || now != print;
      print = std::move(now);
    }
    // A file is read once it has stopped changing.
    if (moved && !moving) request_take();
    moved = moving;
  }
}

std::shared_ptr<Audition> Session::latest() const {
  if (takes_.empty()) throw UsageError("there is no take yet");
  return takes_.back().second;
}

std::string Session::free_name(const Audition& audition, const std::string& suffix) const {
  ScoreJob job = job_;
  if (!job.output.empty()) job.output += '/';
  const fs::path film = output_path(job, audition.input().film, audition.output());
  const std::string stem = (film.parent_path() / film.stem().stem()).string();
  const std::string ending = suffix == ".scored" ? film.extension().string() : ".toml";
  for (int n = 1;; ++n) {
    std::string name = fmt::format("{}{}{}{}", stem, suffix, n > 1 ? fmt::format("-{}", n) : "", ending);
    if (!fs::exists(fs::symlink_status(name))) return name;
  }
}

void Session::save_score() {
  const std::lock_guard lock(mutex_);
  const auto audition = latest();
  try {
    const std::string name = free_name(*audition, ".score");
    StagedFile file(name, false);
    file.write(audition->score().text(fs::path(name).parent_path()));
    file.commit();
    state_.notice = "Saved " + name;
  } catch (const std::exception& error) {
    state_.notice = describe(error);
  }
  announce();
}

void Session::export_film() {
  const std::lock_guard lock(mutex_);
  if (exporting_) return;
  const auto audition = latest();
  exporting_ = std::make_shared<ShownWatch>();
  state_.notice.clear();
  exporter_ = std::jthread([this, audition, watch = exporting_] {
    std::string notice;
    try {
      ScoreJob job = job_;
      job.output = free_name(*audition, ".scored");
      with_threads(threads_, [&] {
        notice =
            "Exported " + run_score_job(job, audition->input(), audition->score(), screening_.cache, *watch).files[0];
      });
      for (const std::string& warning : watch->warnings()) notice += "\n" + warning;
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
