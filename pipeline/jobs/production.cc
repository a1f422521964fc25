#include "pipeline/jobs/production.h"

#include "pipeline/graphs/picture_graph.h"
#include "pipeline/jobs/corrections.h"
#include "pipeline/score/timed.h"

namespace sonoreel {

Production::Production(Plan plan, const Cache& cache, Watch& watch, Findings* known) : plan_(std::move(plan)) {
  Findings own;
  Findings& found = known != nullptr ? *known : own;
  const auto read = [&] {
    found.reading =
        read_film(plan_.input.value(), plan_.needs.pictures, output().sample_rate, cache, watch, found.reading);
  };
  if (found.reading.clock.rate() != output().sample_rate) found.kinships.clear();
  read();
  see(found, watch);
  if (plan_.score.style() == "auto") {
    // A built-in style needs no second decode.
    plan_.choose_style_for(character_of(reading_));
    read();
    reading_.shrunk = found.reading.shrunk;
    reading_.scanned = found.reading.scanned;
  }
  warn_of_damage(watch);

  if (!found.sound || !found.sound->serves(clock(), output().tracks))
    found.sound = std::make_shared<OwnSound>(film(), reading_, output().tracks);
  own_sound_ = found.sound;
  if (output().blends_original()) heritage_.speech = [this, &watch] { return own_sound_->speech(watch); };
  supplies_ = std::make_unique<FilmSupplies>(plan_, reading_, *own_sound_, watch);
  ensemble_ = std::make_unique<Ensemble>(plan_.score, *supplies_, plan_.performances, &heritage_);
  warn_of_late_times(watch);
}

// Lays the editor's lists, the take and the score's corrections over what was found.
void Production::see(Findings& found, Watch& watch) {
  reading_ = found.reading;
  heritage_ = inherit(plan_, reading_, plan_.hits ? plan_.hits.hits(reading_, watch) : std::vector<Sample>(),
                      found.kinships, watch);
  if (plan_.cuts) {
    replace_transitions(plan_.cuts.cuts(reading_, watch), reading_);
  } else if (heritage_.take && heritage_.take->kinship.is_same_film) {
    reading_.transitions = plan_.score.take()->transitions;
    std::erase_if(reading_.transitions,
                  [&](const Transition& transition) { return transition.frame >= clock().frames(); });
  }
  uncorrected_ = reading_.transitions;
  correct(top_settings(plan_.score, clock().duration()).table("picture"), reading_);
}

TakeFile Production::take_file(const std::string& folder) {
  const Value timed = timed_settings(ensemble_->top(), reading_);
  const auto resolved = [&](ScoreFile score, Value times) {
    settle_locks(times);
    score.set_timed(times);
    return score.resolved(folder);
  };
  TakeFile file{plan_.score.has_style() ? plan_.score.style() : "", resolved(plan_.score, timed)};
  for (const ScoreFile* guest : ensemble_->guest_scores())
    file.guests.set(guest->style(), resolved(*guest, Value::table()));
  file.earlier = heritage_.earlier;
  file.signature = Signature::of(reading_).compact();
  file.transitions = uncorrected_;
  for (const Cue& hit : heritage_.hits) file.hits.push_back(hit.start);
  file.music = ensemble_->take();
  return file;
}

void Production::warn_of_late_times(Watch& watch) const {
  const Settings& top = ensemble_->top();
  const auto check = [&](const Settings& table, const char* key, Sample too_late, const char* what) {
    if (table.has(key) && moment_of(table, key, reading_) >= too_late)
      watch.warn(fmt::format("{}: the film ends at {}, before this {}", table.place(key),
                             clock_time(clock().duration()), what));
  };
  for (const char* sort : {"cue", "piece"}) {
    for (const Settings& table : top.tables(sort)) check(table, "at", clock().length(), sort);
  }
  // The film's length, rounded up, is a fair way to name its end.
  check(top, "to", clock().length() + clock().samples(1), "out point");
}

void Production::warn_of_damage(Watch& watch) const {
  for (const std::string& damage : reading().damage) watch.warn(fmt::format("{}: {}", film().path, damage));
  if (film().changes_speed)
    watch.warn(
        fmt::format("{}: its edit list changes its speed, which is not followed; export it flattened", film().path));
  if (const auto gaps = film().after_gaps(); !gaps.empty()) {
    watch.warn(fmt::format("{}: frames are missing before this one{}; the film closes up, and is that much shorter",
                           gaps[0], gaps.size() > 1 ? fmt::format(", and in {} more places", gaps.size() - 1) : ""));
  }
}

}  // namespace sonoreel
