#include "pipeline/preview/exports.h"

#include <filesystem>
#include <utility>

#include "pipeline/jobs/report.h"
#include "pipeline/score/timed.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

void write_new(const std::string& path, std::string_view bytes) {
  StagedFile file(path, false);
  file.write(bytes);
  file.commit();
}

// NAME.KIND.EXT, or with the first number that is free for every one of `wanted`.
std::map<std::string, std::string> free_names(const Audition& take, const std::set<std::string>& wanted, ScoreJob job) {
  if (!job.output.empty()) job.output += '/';
  const fs::path film = output_path(job, take.input().film, take.production().output());
  const std::string stem = (film.parent_path() / film.stem().stem()).string();
  const std::map<std::string, std::pair<std::string, std::string>> forms = {{"film", {".scored", film.extension()}},
                                                                            {"wav", {".scored", ".wav"}},
                                                                            {"stems", {".stems", ""}},
                                                                            {"midi", {".scored", ".mid"}},
                                                                            {"take", {"", ".take"}},
                                                                            {"score", {".score", ".toml"}},
                                                                            {"cuts", {".cuts", ".edl"}}};
  for (int n = 1;; ++n) {
    std::map<std::string, std::string> names;
    for (const std::string& kind : wanted)
      names[kind] = fmt::format("{}{}{}{}", stem, forms.at(kind).first, n > 1 ? fmt::format("-{}", n) : "",
                                forms.at(kind).second);
    if (std::ranges::none_of(names, [](const auto& name) { return fs::exists(fs::symlink_status(name.second)); }))
      return names;
  }
}

// Music that was kept from other takes cannot be composed again from settings, so such a score names its own take.
bool needs_take(const Audition& take) {
  return take.score().take() || take.score().needs_take() || !take.production().plan().locks.empty();
}

Value loudness_of(const Order& order) {
  const auto number = parse_number(order.loudness);
  return number ? Value::of(*number) : Value::of(order.loudness);
}

std::string score_text(Audition& take, ScoreFile score, const std::map<std::string, std::string>& names) {
  const std::string folder = fs::path(names.at("score")).parent_path();
  if (!needs_take(take)) return score.text(folder);
  Value timed = take.with_production(
      [](Production& production) { return timed_settings(production.ensemble().top(), production.reading()); });
  settle_locks(timed);
  score.set_timed(timed);
  for (const char* key : {"fit", "notes"}) score.adjust({key}, {}, "the page");
  score.adjust({"take"}, Value::of(fs::proximate(names.at("take")).string()), "the page");
  return score.text(folder);
}

}  // namespace

void save_take(Audition& take, const std::string& path) {
  write_new(path, take.with_production(
                          [&](Production& production) { return production.take_file(fs::path(path).parent_path()); })
                      .text());
}

std::vector<std::string> export_take(Audition& take, const Order& order, ScoreJob job, const Cache& cache,
                                     Watch& watch) {
  ScoreFile score = take.score();
  if (!order.loudness.empty()) score.adjust({"output", "loudness"}, loudness_of(order), "the page");
  std::set<std::string> wanted = order.what;
  if (wanted.contains("score") && needs_take(take)) wanted.insert("take");
  if (wanted.contains("stems") && !wanted.contains("film")) wanted.insert("wav");
  auto names = free_names(take, wanted, job);

  std::vector<std::string> written;
  if (wanted.contains("stems")) job.stems = names["stems"];
  for (const char* kind : {"wav", "film"}) {
    if (!wanted.contains(kind)) continue;
    job.output = names[kind];
    run_score_job(job, take.input(), score, cache, watch);
    written.push_back(job.output);
    if (!job.stems.empty()) written.push_back(std::exchange(job.stems, ""));
  }
  const auto wants = [&](const char* kind) {
    return wanted.contains(kind) ? &written.emplace_back(names[kind]) : nullptr;
  };
  if (const std::string* path = wants("midi"))
    write_new(*path, take.with_production([](Production& production) {
      return midi_of(production, production.ensemble().build_audible_layers());
    }));
  if (const std::string* path = wants("cuts"))
    write_new(*path, cuts_file(*path, take.production().reading(), job.input, watch));
  if (const std::string* path = wants("take")) save_take(take, *path);
  if (const std::string* path = wants("score")) write_new(*path, score_text(take, score, names));
  return written;
}

}  // namespace sonoreel
