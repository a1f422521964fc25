#include "pipeline/preview/preview.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "pipeline/jobs/delivery.h"
#include "pipeline/preview/routes.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/flow.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

using namespace std::chrono_literals;

bool is_installed(const std::string& program) {
  const char* path = std::getenv("PATH");
  return path != nullptr && std::ranges::any_of(split(path, ":"), [&](std::string_view folder) {
           return access(fmt::format("{}/{}", folder, program).c_str(), X_OK) == 0;
         });
}

// Without a shell, and without this process's standard output. Returns 0 if it cannot be started.
pid_t launch(std::vector<std::string> command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  return error == 0 ? child : 0;
}

int play_in(const std::string& player, const ScoreJob& job, const Input& input, const ScoreFile& score,
            const Cache& cache, Watch& watch) {
  if (!is_installed(player))
    throw Error("{} is not installed; install it, or leave out --player to use the browser", player);
  Plan plan(input, score, job.lists, watch);
  for (const std::string& warning : plan.idle_options) watch.warn(warning);
  const std::string name = default_output_name(input.film, plan.output, job.reencode);
  const Delivery delivery = Delivery::settle(name, plan, job.reencode, watch);
  Production production(std::move(plan), cache, watch);
  delivery.check(production);
  std::vector<Layer> layers = production.ensemble().build_audible_layers();
  const Mix mix = render(layers, production.ensemble(), false, watch);
  Master master(mix, production, watch);
  // The film has no name, so nothing is left of it however the player or this process ends.
  const Spool film = Spool::create_with_path();
  const std::string path = film.path();
  delivery.write({path, name}, production, layers, master, watch);
  input.require_unchanged();
  const pid_t child = launch(player == "mpv" ? std::vector<std::string>{player, "--force-media-title=" + name, path}
                                             : std::vector<std::string>{player, "-autoexit", "-loglevel", "error",
                                                                        "-window_title", name, path});
  int status = 0;
  while (child != 0 && waitpid(child, &status, WNOHANG) == 0) {
    if (watch.cancelled()) kill(child, SIGTERM);
    std::this_thread::sleep_for(50ms);
  }
  if (watch.cancelled() || (child != 0 && status == 0)) return 0;
  throw Error("{} could not play the film", player);
}

}  // namespace

int run_preview(const PreviewJob& preview, const ScoreJob& job, const ScoreChoice& choice, const Cache& cache,
                int threads, Watch& watch) {
  const Input input(job.input, job.film);
  const ScoreFile score = choice.load();
  if (!preview.player.empty()) {
    int status = 0;
    with_threads(threads, [&] { status = play_in(preview.player, job, input, score, cache, watch); });
    return status;
  }

  // A score that is wrong from the start is a wrong command. Later faults are shown on the page.
  const Plan plan(input, score, job.lists, watch);
  for (const std::string& warning : plan.idle_options) watch.warn(warning);
  std::optional<TentativeFolder> folder;
  if (!job.output.empty()) folder.emplace(job.output);
  Session session(input, job, choice, cache, threads, watch);
  serve(session, preview.port, [&](const std::string& address) {
    fmt::print("{}\n", address);
    std::fflush(stdout);
    if (!preview.no_open && launch({"xdg-open", address}) == 0)
      watch.warn("cannot open a browser, since xdg-open is not installed; open the address yourself");
    while (!watch.cancelled()) std::this_thread::sleep_for(50ms);
  });
  return 0;
}

}  // namespace sonoreel
