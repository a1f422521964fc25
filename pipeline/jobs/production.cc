#include "pipeline/jobs/production.h"

#include "pipeline/graphs/picture_graph.h"
#include "stages/look/cut_list.h"

namespace sonoreel {

Production::Production(Plan plan, const Cache& cache, Watch& watch, Reading earlier)
    : plan_(std::move(plan)),
      supplies_(plan_,
                read_film(plan_.input.value(), plan_.needs.pictures, plan_.output.sample_rate, cache, watch,
                          std::move(earlier)),
                watch) {
  warn_of_damage(watch);
  if (!plan_.cuts.empty()) apply_cuts(watch);
  ensemble_ = std::make_unique<Ensemble>(plan_.score, supplies_, plan_.performances);
  const std::vector<Settings> tables = ensemble_->top().tables("cue");
  for (size_t i = 0; i < tables.size(); ++i) {
    if (ensemble_->cues()[i].start < clock().length()) continue;
    watch.warn(
        fmt::format("{}: the film ends at {}, before this cue", tables[i].place("at"), clock_time(clock().duration())));
  }
}

void Production::warn_of_damage(Watch& watch) const {
  for (const std::string& damage : reading().damage) watch.warn(fmt::format("{}: {}", film().path, damage));
  if (const auto gaps = film().after_gaps(); !gaps.empty()) {
    watch.warn(fmt::format("{}: frames are missing before this one{}; the film closes up, and is that much shorter",
                           gaps[0], gaps.size() > 1 ? fmt::format(", and in {} more places", gaps.size() - 1) : ""));
  }
}

void Production::apply_cuts(Watch& watch) {
  const std::string& name = plan_.cuts;
  CutList list = parse_cut_list(plan_.cuts_text, name, clock(), reading().labels);
  if (list.outside > 0)
    watch.warn(fmt::format("{}: {} of its cuts lie outside the film, and are passed over", name, list.outside));
  if (list.transitions.empty())
    watch.warn(fmt::format("{}: it has no cuts inside the film, which is scored as one shot", name));
  supplies_.replace_transitions(std::move(list.transitions));
}

}  // namespace sonoreel
