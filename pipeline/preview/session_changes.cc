// What the page can ask a session to change.
#include <filesystem>

#include "pipeline/preview/session.h"
#include "pipeline/score/presets.h"
#include "pipeline/score/score_sources.h"
#include "pipeline/score/timed.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLost =
    "Some of your changes were to the old ensemble, and do not fit this one. Undo brings them back.";

bool changes_notes(const KeyPath& path) {
  return path[0] == "seed" || path[0] == "compose" || path[0] == "part" || path[0] == "style";
}

void anchor_paths(Value& value) {
  for (Value& item : value.items) anchor_paths(item);
  if (names_file(value, false)) value.text = fs::absolute(fs::path(value.origin.folder) / value.text);
}

}  // namespace

// From here on the page holds all the cues, pieces and the like itself.
void Session::take_over_times() {
  if (state_.choices.timed) return;
  Audition& latest = *made(0).audition;
  if (&latest.input() != &screening_->input) throw UsageError("the new cut is still being read; try again in a moment");
  anchor_paths(state_.choices.timed.emplace(latest.with_production(
      [](Production& production) { return timed_settings(production.ensemble().top(), production.reading()); })));
}

Value Session::draft() const {
  const std::lock_guard lock(mutex_);
  return score().root();
}

void Session::compose_afresh() {
  if (takes_.empty() || !made(0).audition->score().take() || state_.choices.take == "") return;
  take_over_times();
  keep_file_of(made(0));
  const std::string style = made(0).audition->score().style();
  if (find_style(style) != nullptr && made(0).audition->score().has_style())
    state_.choices.changes.try_emplace({"style"}, Value::of(style));
  state_.choices.leave_take(journal_.take_path(made(0).entry));
}

// Elements that were made on the page stay, unless they rest on the old ensemble's. Returns whether any work is lost.
bool Session::change_ensemble() {
  const bool is_lost = state_.choices.leave_ensemble(true);
  Choices bare = state_.choices;
  if (!bare.leave_ensemble(false) || rehearsal()().empty()) return is_lost;
  state_.choices = std::move(bare);
  return true;
}

void Session::choose_preset(const std::string& name) {
  if (!name.empty()) preset_named(name);
  const std::lock_guard lock(mutex_);
  compose_afresh();
  Choices& choices = state_.choices;
  if (!takes_.empty() && choices.preset.empty()) {
    // What the command line's own score says of this film holds under any preset.
    const auto has_times = [&](const char* key) { return made(0).audition->score().root().find(key) != nullptr; };
    if (std::ranges::any_of(ScoreFile::kTimedKeys, has_times)) take_over_times();
    for (const PageControl& control : state_.controls) {
      const bool carries = control.path[0] == "output" || (control.path[0] == "layer" && control.path[2] == "mute");
      if (carries && control.value.typed() != control.key.fallback.typed())
        choices.changes.try_emplace(control.path, control.value);
    }
  }
  choices.preset = name;
  choices.changes.erase({"style"});
  const bool is_lost = change_ensemble();
  request_take();
  if (is_lost) state_.notice = kLost;
}

void Session::change(const KeyPath& path, const Value& value) {
  const std::lock_guard lock(mutex_);
  const auto control = std::ranges::find(state_.controls, path, &PageControl::path);
  if (control == state_.controls.end()) throw UsageError("the page has no such control");
  if (changes_notes(path)) compose_afresh();
  if (value.type == Value::Type::kNone) {
    state_.choices.changes.erase(path);
  } else {
    control->value = state_.choices.changes[path] = value;
  }
  request_take();
}

void Session::edit(const std::vector<std::pair<KeyPath, Value>>& edits) {
  const std::lock_guard lock(mutex_);
  const Choices before = state_.choices;
  Choices& choices = state_.choices;
  bool is_lost = false;
  try {
    for (const auto& [path, value] : edits) {
      if (path.empty()) throw UsageError("an edit names one setting or one element");
      if (changes_notes(path)) compose_afresh();
      if (std::ranges::count(ScoreFile::kTimedKeys, path[0]) > 0) take_over_times();
      if (path != KeyPath{"style"}) {
        choices.edit(path, value, score().root());
        continue;
      }
      if (!value.is_text()) throw UsageError("style: takes the name of a style");
      const ScoreFile& heard = made(0).audition->score();
      if (!heard.has_style()) choices.preset = "default";
      choices.edit(path, value, Value::table());
      if (!heard.has_style() || heard.style() != value.text) is_lost = change_ensemble();
    }
  } catch (const Error&) {
    choices = before;
    throw;
  }
  request_take();
  if (is_lost) state_.notice = kLost;
}

void Session::lock(int number, double from, double to) {
  const std::lock_guard lock(mutex_);
  keep_file_of(made(number));
  take_over_times();
  Value cue = Value::table();
  cue.set("at", Value::of(from));
  cue.set("take", Value::of(journal_.take_path(made(number).entry)));
  cue.set("until", Value::of(to));
  Value& timed = state_.choices.timed.value();
  (timed.find("cue") != nullptr ? *timed.find("cue") : timed.set("cue", Value::list())).items.push_back(std::move(cue));
  request_take();
}

// One that was made for another cut, or by another score or release, comes back through its file.
void Session::restore(int entry) {
  const Journal::Entry& wanted = journal_.entry(entry);
  state_.choices = wanted.choices;
  if (wanted.stamp == stamp() || !fs::exists(journal_.take_path(entry))) return;
  state_.choices.take = journal_.take_path(entry);
  state_.choices.timed.reset();
}

void Session::step(int way) {
  const std::lock_guard lock(mutex_);
  // A change that has not become a take is undone by staying where one is.
  const bool is_astray = !state_.error.empty() || ((wanted_ || scoring_) && is_step_);
  if (way < 0 && is_astray) way = 0;
  const int entry = journal_.neighbour(way);
  if (entry == 0) return;
  journal_.move(way);
  restore(entry);
  state_.error.clear();
  request_take(false);
}

void Session::return_to(int entry) {
  const std::lock_guard lock(mutex_);
  restore(entry);
  const bool resumes = entry == journal_.left_off();
  if (resumes) journal_.resume();
  request_take(!resumes);
}

void Session::mark(int entry, const std::optional<std::string>& name, std::optional<bool> starred) {
  constexpr size_t kLongestName = 200;
  if (name && name->size() > kLongestName)
    throw UsageError("a take's name is longer than the limit of {} bytes", kLongestName);
  const std::lock_guard lock(mutex_);
  Journal::Entry& marked = journal_.entry(entry);
  marked.name = name.value_or(marked.name);
  marked.starred = starred.value_or(marked.starred);
  journal_.save();
  announce();
}

}  // namespace sonoreel
