#include "pipeline/jobs/production.h"

#include "pipeline/graphs/picture_graph.h"

namespace sonoreel {

namespace {

// Reads the film, and lets it choose the plan's style if the score says so. A built-in style needs no second decode.
Reading read_for(Plan& plan, const Cache& cache, Watch& watch, Reading earlier) {
  const auto read = [&](Reading known) {
    return read_film(plan.input.value(), plan.needs.pictures, plan.output.sample_rate, cache, watch, std::move(known));
  };
  Reading reading = read(std::move(earlier));
  if (plan.score.style() != "auto") return reading;
  Character film = character_of(reading);
  if (Watch unheard; plan.cuts)
    film.pace = 60.0 * static_cast<double>(plan.cuts.cuts(reading, unheard).size()) / reading.clock.duration();
  plan.choose_style_for(film);
  return read(std::move(reading));
}

}  // namespace

Production::Production(Plan plan, const Cache& cache, Watch& watch, Reading earlier)
    : plan_(std::move(plan)), supplies_(plan_, read_for(plan_, cache, watch, std::move(earlier)), watch) {
  warn_of_damage(watch);
  if (plan_.cuts) supplies_.replace_transitions(plan_.cuts.cuts(reading(), watch));
  ensemble_ = std::make_unique<Ensemble>(plan_.score, supplies_, plan_.performances);
  if (plan_.hits) ensemble_->add_hits(plan_.hits.hits(reading(), watch));
  const std::vector<Settings> tables = ensemble_->top().tables("cue");
  for (size_t i = 0; i < tables.size(); ++i) {
    if (ensemble_->cues()[i].start < clock().length()) continue;
    watch.warn(
        fmt::format("{}: the film ends at {}, before this cue", tables[i].place("at"), clock_time(clock().duration())));
  }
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
