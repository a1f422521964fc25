#include <sys/resource.h>

#include <cstdio>

#include "pipeline/cli/arguments.h"
#include "pipeline/cli/console.h"
#include "pipeline/score/auto_style.h"
#include "pipeline/score/presets.h"
#include "pipeline/score/reference.h"
#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/base/platform.h"
#include "stages/compose/geometric_rhythm.h"

namespace sonoreel {
namespace {

constexpr const char* kHowToKeepSound = "--original duck keeps it, with the score lowered under speech";

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    if (errno != EPIPE) throw Error("cannot write to standard output: {}", std::strerror(errno));
  }
}

std::string closing_line(const ScoreResult& result) {
  std::string line = fmt::format("Wrote {}: {}, {} shot{}", result.files[0], clock_time(result.duration), result.shots,
                                 result.shots == 1 ? "" : "s");
  if (!result.key.empty()) line += fmt::format(", {}, {} at {:.0f} bpm", result.style, result.key, result.tempo);
  line += std::isfinite(result.loudness)
              ? fmt::format(", {:.1f} LUFS, {:.1f} dBTP\n", result.loudness, result.true_peak)
              : ", silent\n";
  if (!result.take.empty()) line += fmt::format("Take: {}\n", result.take);
  for (size_t i = 1; i < result.files.size(); ++i) line += fmt::format("Wrote {}\n", result.files[i]);
  return line;
}

std::string list_of(const std::vector<Preset>& all) {
  std::string text;
  for (const Preset& preset : all) text += fmt::format("{:<12} {}\n", preset.name, preset.summary());
  return text;
}

std::string style_list() {
  std::string text = list_of(styles()) + "\nauto takes the first of these that holds of the report's `character`:\n";
  for (const StyleRule& rule : style_rules())
    text += fmt::format("  {:<11}{}\n", rule.style, rule.when == "1" ? "otherwise" : rule.reason + ": " + rule.when);
  return text;
}

std::string rhythm_table(int n, int k) {
  const GeometricRhythm rhythm(n, k);
  std::string text = fmt::format("q = {:.10f}\ncell  start         length\n", rhythm.ratio());
  double start = 0;
  for (int i = 0; i <= n; start += rhythm.cells()[i++])
    text += fmt::format("{:<5} {:.10f}  {:.10f}\n", i, start, rhythm.cells()[i]);
  return text;
}

std::string cache_report(const std::string& action) {
  const Cache cache = Cache::standard();
  if (cache.folder().empty()) return "There is no cache, since neither XDG_CACHE_HOME nor HOME is set.\n";
  const auto [entries, bytes] = cache.usage();
  const std::string holding = fmt::format("{} entries, {:.1f} MB", entries, static_cast<double>(bytes) / 1e6);
  if (action != "clear")
    return fmt::format("{}: {} of at most {} MB\n", cache.folder(), holding, cache.most_bytes() / 1000000);
  cache.clear();
  return fmt::format("Cleared {}: {}\n", cache.folder(), holding);
}

// The commands that only print something.
std::optional<std::string> answer(const Arguments& arguments) {
  const std::string& command = arguments.command;
  if (command == "presets")
    return arguments.topic.empty() ? list_of(presets()) : std::string(preset_named(arguments.topic).text);
  if (command == "styles")
    return arguments.topic.empty() ? style_list() : std::string(style_named(arguments.topic).text);
  if (command == "keys") return key_reference(arguments.topic);
  if (command == "rhythm") return rhythm_table(arguments.n, arguments.k);
  if (command == "cache") return cache_report(arguments.topic);
  if (command == "completion") return completion_script(arguments.topic);
  if (command == "man") return man_page();
  return {};
}

int run(const Arguments& arguments, Console& console) {
  if (const auto text = answer(arguments)) return print(*text), 0;
  const Cache cache = arguments.no_cache ? Cache::none() : Cache::standard();
  if (arguments.command == "preview")
    return run_preview(arguments.preview, arguments.job, arguments.score, cache, arguments.threads, console);

  const ScoreFile score = arguments.score.load();
  std::string said;
  int status = 0;
  if (arguments.command == "batch") {
    const BatchResult result = run_batch(arguments.batch, arguments.job, score, cache, arguments.threads, console);
    said = result.table();
    const auto replaced = std::ranges::count_if(result.clips, [](const ClipResult& clip) {
      return clip.status == ClipResult::Status::kScored && clip.score.replaced_sound;
    });
    if (replaced > 0)
      console.info(fmt::format("the own sound of {} of the clips is left out; {}", replaced, kHowToKeepSound));
    status = result.any_failed() ? 1 : 0;
  } else {
    with_threads(arguments.threads, [&] {
      if (arguments.command == "score") {
        const Input input(arguments.job.input, arguments.job.film);
        const ScoreResult result = run_score_job(arguments.job, input, score, cache, console);
        if (result.replaced_sound)
          console.info(fmt::format("{}: its own sound is left out; {}", arguments.job.input, kHowToKeepSound));
        said = closing_line(result);
      } else {
        const auto [width, height] = run_draw_job(arguments.draw, score, cache, console);
        said = fmt::format("Wrote {}: {}x{}\n", arguments.draw.output, width, height);
      }
    });
  }
  console.clear();
  if (!arguments.quiet) print(printable(said));
  return status;
}

void prepare_process() {
  platform::keep_freed_memory();
  // Every stem and every spool is an open file.
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 8192));
  setrlimit(RLIMIT_NOFILE, &files);
}

}  // namespace
}  // namespace sonoreel

int main(int argc, char** argv) {
  using namespace sonoreel;
  Console console;
  try {
    const auto arguments = parse_arguments(argc, argv);
    if (!arguments) return 0;
    console.set_quiet(arguments->quiet);
    prepare_process();
    return run(*arguments, console);
  } catch (const std::exception& error) {
    if (console.cancelled()) {
      console.error("stopped; nothing unfinished was kept");
      console.die_of_signal();
    }
    console.error(describe(error));
    return dynamic_cast<const UsageError*>(&error) != nullptr ? 2 : 1;
  }
}
