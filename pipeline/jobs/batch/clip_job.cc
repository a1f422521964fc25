#include "pipeline/jobs/batch/clip_job.h"

#include <filesystem>

#include "pipeline/jobs/delivery.h"
#include "pipeline/store/digest.h"
#include "pipeline/store/receipt.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/text.h"
#include "stages/timeline/edit_list.h"

namespace sonoreel {

namespace fs = std::filesystem;

namespace {

// Camera cards repeat names. A clip that has been moved, or is reached by another path, is still the same clip.
bool is_another_clip(const std::string& earlier, const std::string& path) {
  std::error_code ignored;
  if (!fs::exists(earlier, ignored) || fs::equivalent(earlier, path, ignored)) return false;
  return fs::is_directory(path, ignored) || Fingerprint::of(earlier).content != Fingerprint::of(path).content;
}

}  // namespace

ClipJob::ClipJob(const Clip& clip, const BatchJob& batch, const ScoreJob& options, std::string recipe)
    : clip_(clip), batch_(batch), options_(options), recipe_(std::move(recipe)) {
  const auto [cuts, hits] = lists();
  if (!cuts.empty()) recipe_ += Fingerprint::of(edit_list_file(cuts)).content;
  if (!hits.empty()) recipe_ += " hits " + Fingerprint::of(edit_list_file(hits)).content;
  if (!options.saved_cuts.empty()) recipe_ += " cuts to " + options.saved_cuts;
  if (!options.saved_take.empty()) recipe_ += " take to " + options.saved_take;
  if (!take().empty()) recipe_ += " take " + Fingerprint::of(take()).portable();
  recipe_ = digest(recipe_);
}

Film::Options ClipJob::film_options() const {
  if (is_sequence(clip_.path)) return {.frame_rate = options_.film.frame_rate};
  return {.duration = is_image_name(clip_.path) ? options_.film.duration : std::nullopt};
}

EditListPaths ClipJob::lists() const {
  const auto own_list = [&](const std::string& given) -> std::string {
    std::error_code ignored;
    if (!fs::is_directory(edit_list_file(given), ignored)) return given;
    for (const char* extension : {".edl", ".EDL", ".txt", ".otio", ".xml", ".fcpxml", ".fcpxmld", ".csv"}) {
      const fs::path list = fs::path(given) / fs::path(clip_.relative).replace_extension(extension);
      if (fs::exists(list, ignored)) return list;
    }
    return "";
  };
  return {own_list(options_.lists.cuts), own_list(options_.lists.hits)};
}

std::string ClipJob::take() const {
  std::error_code ignored;
  if (!fs::is_directory(batch_.takes, ignored)) return batch_.takes;
  for (const fs::path& name : {fs::path(clip_.relative), fs::path(clip_.relative).replace_extension()}) {
    if (std::string path = (batch_.takes / name).string() + ".take"; fs::exists(path, ignored)) return path;
  }
  return "";
}

ScoreFile ClipJob::with_take(ScoreFile score, Watch& watch) const {
  if (!take().empty()) {
    score.set({"take"}, Value::of(take()), "--take");
  } else if (!batch_.takes.empty()) {
    watch.warn(fmt::format("{}: {} has no take for it, so its music is new", clip_.path, batch_.takes));
    score.set({"fit"}, Value::flag(false), "--take");
  }
  return score;
}

std::optional<ScoreResult> ClipJob::finished() const {
  Receipt receipt = Receipt::load(batch_.output, clip_.relative);
  if (batch_.force || receipt.recipe != recipe_) return {};
  for (const auto& [path, print] : receipt.inputs) {
    if (print != Fingerprint::of(path.empty() ? clip_.path : path).portable()) return {};
  }
  for (const auto& [path, print] : receipt.outputs) {
    if (print != Fingerprint::of(fs::path(batch_.output) / path).content) return {};
  }
  for (std::string& file : receipt.result.files) file = (fs::path(batch_.output) / file).lexically_normal();
  return receipt.result;
}

ScoreResult ClipJob::run(const ScoreFile& common, const Cache& cache, Watch& watch) const {
  const ScoreFile score = with_take(common, watch);
  Receipt old = Receipt::load(batch_.output, clip_.relative);
  const Receipt others = is_another_clip(old.source, clip_.path) ? std::exchange(old, {}) : Receipt();

  ScoreJob job = options_;
  job.input = clip_.path;
  job.film = film_options();
  job.lists = lists();
  const Input input(job.input, job.film);
  const Film& film = input.film;
  Receipt receipt{
      .recipe = recipe_, .inputs = {{"", input.fingerprint.portable()}}, .source = fs::absolute(clip_.path)};

  // x.mp4 and x.mov each keep their container. A namesake that cannot keeps its old extension in its new name.
  const fs::path relative = clip_.relative;
  const OutputSettings output(top_settings(score, film.stated_duration.value_or(1)));
  const std::string extension = batch_.format.empty()
                                    ? fs::path(default_output_name(film, output, job.reencode)).extension().string()
                                    : batch_.format;
  const bool whole_name = film.kind == Film::Kind::kFrames || (clip_.has_namesake && relative.extension() != extension);
  const fs::path stem = fs::path(relative).replace_extension();
  const fs::path side_name = clip_.has_namesake || whole_name ? relative : stem;
  job.output = (fs::path(batch_.output) / (whole_name ? relative : stem)).string() + ".scored" + extension;
  if (!job.stems.empty()) job.stems = fs::path(job.stems) / side_name;
  if (!job.midi.empty()) job.midi = (fs::path(job.midi) / side_name).string() + ".mid";
  if (!job.saved_cuts.empty()) job.saved_cuts = (fs::path(job.saved_cuts) / side_name).string() + ".edl";
  if (!job.saved_take.empty()) job.saved_take = (fs::path(job.saved_take) / side_name).string() + ".take";
  // These stay even if the clip fails, since another worker may be about to use them.
  std::error_code ignored;
  for (const std::string& path : {job.output, job.stems, job.midi, job.saved_cuts, job.saved_take}) {
    if (!path.empty()) fs::create_directories(fs::path(path).parent_path(), ignored);
  }

  const auto from_out = [&](const std::string& path) { return fs::proximate(path, batch_.output).string(); };
  job.may_replace = [&](const std::string& path) {
    if (others.owns(path)) {
      throw Error("{}: it was made from another clip, {}; choose another folder, or add --overwrite to replace it",
                  path, others.source);
    }
    return old.owns(path);
  };
  job.may_remove = [&](const std::string& path) { return old.outputs.contains(from_out(path)) && old.owns(path); };
  job.before_commit = [&](const ScoreResult& result, const std::vector<Destination>& staged,
                          const std::vector<std::string>& referenced) {
    for (const std::string& path : referenced) receipt.inputs[fs::absolute(path)] = Fingerprint::of(path).portable();
    receipt.result = result;
    for (std::string& file : receipt.result.files) file = from_out(file);
    for (const Destination& file : staged) {
      receipt.outputs[from_out(file.name)] = Fingerprint::of(file.path).content;
      if (old.owns(file.name)) receipt.earlier.insert(Fingerprint::of(file.name).content);
    }
    // What was made in another format stays the batch's own, in case that format is asked for again.
    for (const auto& [path, print] : old.outputs) {
      if (!receipt.outputs.contains(path)) receipt.earlier.insert(print);
    }
    receipt.earlier.insert(old.earlier.begin(), old.earlier.end());
    receipt.save(batch_.output, clip_.relative);
  };
  return run_score_job(job, input, score, cache, watch);
}

}  // namespace sonoreel
