#include "pipeline/jobs/batch/batch.h"

#include <filesystem>
#include <list>

#include "pipeline/jobs/batch/clip_job.h"
#include "pipeline/jobs/batch/worker.h"
#include "pipeline/jobs/delivery.h"
#include "pipeline/jobs/production.h"
#include "pipeline/store/staged_file.h"
#include "pipeline/store/take_file.h"
#include "stages/base/platform.h"
#include "stages/base/text.h"
#include "stages/media/container.h"

namespace sonoreel {
namespace {

using Status = ClipResult::Status;

// Without asking TBB, whose threads must not exist when workers are forked.
int cores(int asked) { return asked > 0 ? std::min(asked, platform::usable_cores()) : platform::usable_cores(); }

// A 4K clip takes well under this.
int most_workers() {
  constexpr int64_t kBytesEach = int64_t{1} << 30;
  return static_cast<int>(std::max<int64_t>(1, platform::memory_bytes() / kBytesEach));
}

std::string checked_format(const std::string& typed) {
  std::string extension = typed.empty() || typed.starts_with('.') ? lower(typed) : "." + lower(typed);
  if (extension.empty() || container_for(extension) || sound_format_for(extension)) return extension;
  throw UsageError("--format {}: give mp4, mov, mkv, webm, wav, flac, aiff or ogg", typed);
}

// Tries the score on the first clip that opens, so that a wrong score is one error and not one for every clip.
// With --same-key, that clip's style, key and tempo become everyone's. Every shard tries the same clips, and so agrees.
ScoreFile scouted(ScoreFile score, const std::vector<Clip>& clips, const BatchJob& batch, const ScoreJob& options,
                  const Cache& cache, int threads, Watch& watch) {
  for (const Clip& clip : clips) {
    Worker scout(threads, [&](Watch& own) {
      try {
        const ClipJob job(clip, batch, options, "");
        // A clip whose take is damaged fails alone.
        const ScoreFile its_own = job.with_take(score, own);
        std::optional<Plan> plan;
        try {
          plan.emplace(Input(clip.path, job.film_options()), its_own, EditListPaths{}, own);
          if (sound_format_for(batch.format)) Delivery::settle("*" + batch.format, *plan, false, own);
        } catch (const UsageError& error) {
          return to_json({.error = error.what()});
        }
        ClipResult found{.status = Status::kScored, .score = {.warnings = plan->idle_options}};
        if (!batch.same_key) return to_json(found);
        Production production(*plan, cache, own);
        const Take& music = production.ensemble().take();
        found.score.key = music.key.name();
        found.score.tempo = music.tempo;
        found.score.style = production.plan().score.style();
        return to_json(found);
      } catch (const Error&) {
        return to_json({.status = Status::kSkipped});
      }
    });
    while (!scout.finished()) {
      watch.stop_if_cancelled();
      Worker::poll({&scout});
    }
    const ClipResult found = scout.answer() ? clip_from_json(*scout.answer()) : ClipResult{.status = Status::kSkipped};
    if (found.status == Status::kFailed) throw UsageError("{}", found.error);
    if (found.status == Status::kSkipped) continue;
    for (const std::string& warning : found.score.warnings) watch.warn(warning);
    score.forget_options();
    if (!batch.same_key) break;
    if (score.style() == "auto") score = score.in_style(Value::of(found.score.style));
    const Value* compose = score.root().find("compose");
    const bool fixed = compose != nullptr && compose->find("tempo") != nullptr && compose->find("tempo")->is_number();
    if (!fixed)
      score.set({"compose", "tempo"}, Value::of(std::clamp(std::round(found.score.tempo), 30.0, 300.0)), "--same-key");
    score.set({"compose", "key"}, Value::of(found.score.key), "--same-key");
    break;
  }
  return score;
}

struct Pending {
  Pending(ClipJob work, ClipResult& outcome, double size) : job(std::move(work)), result(outcome), weight(size) {}
  ClipJob job;
  ClipResult& result;
  double weight;
  std::optional<Worker> worker = {};
};

void start(Pending& clip, int threads, const ScoreFile& score, const Cache& cache) {
  clip.worker.emplace(threads, [&](Watch& own) {
    try {
      return to_json({clip.result.input, Status::kScored, clip.job.run(score, cache, own)});
    } catch (const std::exception& error) {
      return to_json({clip.result.input, Status::kFailed, {}, describe(error)});
    }
  });
}

void collect(Pending& clip, Watch& watch) {
  if (const auto& answer = clip.worker->answer()) {
    clip.result = clip_from_json(*answer);
  } else {
    clip.result.error = fmt::format("{}: {}; the file may be damaged", clip.result.input, clip.worker->fate());
  }
  for (const std::string& warning : clip.result.score.warnings) watch.warn(warning);
  if (clip.result.status == Status::kFailed)
    watch.warn(fmt::format("{} failed: {}", clip.result.input, clip.result.cause()));
}

// The largest go first. Each gets its share of the cores by size, so that one long film among short ones is not
// left on a single core at the end.
void work_through(std::list<Pending>& waiting, const ScoreFile& score, const Cache& cache, int threads, Watch& watch) {
  waiting.sort([](const Pending& a, const Pending& b) { return a.weight > b.weight; });
  double total = 0;
  for (const Pending& clip : waiting) total += clip.weight;
  double unfinished = total;
  int idle = threads;
  std::list<Pending> running;
  while (!waiting.empty() || !running.empty()) {
    watch.stop_if_cancelled();
    while (!waiting.empty() && idle > 0 && count(running) < most_workers()) {
      const int fair = std::max(nearest(threads * waiting.front().weight / unfinished - 0.2),
                                idle / std::min(count(waiting), most_workers() - count(running)));
      running.splice(running.end(), waiting, waiting.begin());
      start(running.back(), std::clamp(fair, 1, idle), score, cache);
      idle -= running.back().worker->threads();
    }
    std::vector<Worker*> workers;
    for (Pending& clip : running) workers.push_back(&clip.worker.value());
    Worker::poll(workers);
    watch.stop_if_cancelled();
    double under_way = 0;
    running.remove_if([&](Pending& clip) {
      under_way += clip.worker->finished() ? 0 : clip.weight * clip.worker->progress();
      if (!clip.worker->finished()) return false;
      collect(clip, watch);
      idle += clip.worker->threads();
      unfinished -= clip.weight;
      return true;
    });
    watch.progress("batch", (total - unfinished + under_way) / total);
  }
}

}  // namespace

BatchResult run_batch(const BatchJob& asked, const ScoreJob& options, const ScoreFile& given, const Cache& cache,
                      int threads, Watch& watch) {
  BatchJob batch = asked;
  batch.format = checked_format(asked.format);
  for (const std::string& list : {options.lists.cuts, options.lists.hits}) {
    if (std::error_code ignored; !std::filesystem::is_directory(list, ignored))
      const EditListFile readable(list, "list");
  }
  if (std::error_code ignored; !batch.takes.empty() && !std::filesystem::is_directory(batch.takes, ignored))
    TakeFile::load(batch.takes);
  const std::vector<Clip> all = find_clips(batch, options, watch);
  const std::vector<Clip> clips = shard_of(all, batch.shard);
  if (all.empty()) {
    throw Error("{}: there are no clips here{}", join(batch.inputs),
                batch.recursive ? "" : "; add --recursive to look in subfolders");
  }
  const ScoreFile score = scouted(given, all, batch, options, cache, cores(threads), watch);
  TentativeFolder(batch.output).keep();
  std::optional<StagedFile> report;
  if (!batch.report.empty()) {
    std::vector<std::string> inputs = score.files();
    for (const Clip& clip : all) inputs.push_back(clip.path);
    refuse_to_replace_inputs(batch.report, inputs);
    report.emplace(batch.report, options.overwrite || BatchResult::is_report(batch.report));
  }

  const std::string recipe =
      fmt::format("{} {} {} {} {} {} {} {}", SONOREEL_VERSION, score.text("/"), batch.format, options.reencode,
                  options.stems, options.midi, options.film.duration.value_or(0), options.film.frame_rate.value_or(0));
  BatchResult result{std::vector<ClipResult>(clips.size())};
  std::list<Pending> waiting;
  for (size_t i = 0; i < clips.size(); ++i) {
    watch.stop_if_cancelled();
    const ClipJob job(clips[i], batch, options, recipe);
    const auto earlier = job.finished();
    result.clips[i] = {clips[i].path, earlier ? Status::kSkipped : Status::kFailed, earlier.value_or(ScoreResult())};
    // Even the smallest clip has some fixed cost.
    if (!earlier) waiting.emplace_back(job, result.clips[i], static_cast<double>(clips[i].bytes) + 2e5);
  }
  work_through(waiting, score, cache, cores(threads), watch);
  if (report) {
    report->write(result.json());
    report->commit();
  }
  return result;
}

}  // namespace sonoreel
