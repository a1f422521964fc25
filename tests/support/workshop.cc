#include "tests/support/workshop.h"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "pipeline/graphs/sound_graph.h"
#include "pipeline/jobs/production.h"
#include "stages/base/text.h"
#include "tests/support/product.h"

namespace sonoreel::test {

namespace fs = std::filesystem;

const char* const kFollowBrightness = R"(format = 1
output.loudness = "off"
scale.s = { type = "list", frequencies = [3520] }
image.i = { source = "summary", columns_per_second = 1000, rows = 1 }
layer.l = { type = "sonograph", image = "i", scale = "s", gain = -6 }
)";

Rgb scenery(int seed, double x, double y) {
  Random random(seed);
  Rgb colour =
      grey(0.45) + Rgb{static_cast<float>(random.between(-0.2, 0.2)), 0, static_cast<float>(random.between(-0.2, 0.2))};
  for (int wave = 0; wave < 7; ++wave) {
    const double across = random.between(-22, 22);
    const double up = random.between(-14, 14);
    colour = colour + grey(0.07 * std::sin(across * x + up * y + random.between(0, kTurn)));
  }
  return colour;
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

Workshop::Workshop() : folder_((fs::temp_directory_path() / "sonoreel-test-XXXXXX").string()) {
  if (mkdtemp(folder_.data()) == nullptr) throw Error("cannot make {}", folder_);
  fs::create_directory(folder_ + "/work");
  fs::current_path(folder_ + "/work");
  static const std::string path = std::string(kProductFolder) + ":" + std::getenv("PATH");
  setenv("PATH", path.c_str(), 1);
  setenv("XDG_CACHE_HOME", (folder_ + "/cache").c_str(), 1);
  setenv("XDG_STATE_HOME", (folder_ + "/state").c_str(), 1);
  setenv("SCRATCH", folder_.c_str(), 1);
}

Workshop::~Workshop() {
  std::error_code ignored;
  fs::current_path("/", ignored);
  fs::remove_all(folder_, ignored);
}

void Workshop::write(const std::string& name, const std::string& bytes) {
  fs::create_directories(fs::absolute(name).parent_path());
  std::ofstream(name, std::ios::binary) << bytes;
}

std::string Workshop::read(const std::string& name) {
  std::ostringstream bytes;
  bytes << std::ifstream(name, std::ios::binary).rdbuf();
  return bytes.str();
}

std::vector<std::string> Workshop::list(const std::string& folder) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder)) names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

void Workshop::paint(const std::string& name, int width, int height, const Painter& painter, int frame) {
  std::string bytes = fmt::format("P6 {} {} 255\n", width, height);
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width; ++x) {
      const Rgb colour = painter(frame, (x + 0.5) / width, (y + 0.5) / height);
      for (const float value : {colour.r, colour.g, colour.b}) bytes += static_cast<char>(nearest(255 * unit(value)));
    }
  }
  write(name, bytes);
}

void Workshop::paint_frames(const std::string& folder, int frames, const Painter& painter, int width, int height) {
  for (int frame = 0; frame < frames; ++frame)
    paint(fmt::format("{}/{}.ppm", folder, frame), width, height, painter, frame);
}

pid_t Workshop::start(const std::string& line) {
  const pid_t process = fork();
  if (process != 0) return process;
  setpgid(0, 0);
  std::signal(SIGINT, SIG_DFL);
  execlp("bash", "bash", "-o", "pipefail", "-c", line.c_str(), nullptr);
  _exit(127);
}

int Workshop::wait_for(pid_t process) {
  int status = 0;
  waitpid(process, &status, 0);
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

void Workshop::await(const std::function<bool()>& condition) {
  for (int tries = 0; !condition(); ++tries) {
    if (tries == 12000) throw Error("waited two minutes in vain");
    usleep(10000);
  }
}

Outcome Workshop::shell(const std::string& line) {
  const std::string scratch = std::getenv("SCRATCH");
  const int status = wait_for(start(fmt::format("{{ {}\n}} </dev/null >{}/out 2>{}/err", line, scratch, scratch)));
  return {status, read(scratch + "/out"), read(scratch + "/err")};
}

std::string Workshop::ok(const std::string& line) {
  const Outcome outcome = shell(line);
  if (outcome.status != 0) throw Error("{}\nexit {}: {}", line, outcome.status, outcome.err);
  return outcome.out;
}

std::string Workshop::probe(const std::string& file, const std::string& entries, const std::string& streams) {
  const std::string selection = streams.empty() ? "" : "-select_streams " + streams;
  const std::string text =
      ok(fmt::format("ffprobe -v error {} -show_entries {} -of default=nw=1:nk=1 'file:{}'", selection, entries, file));
  const auto fields = words(text);
  return join({fields.begin(), fields.end()}, " ");
}

void Workshop::flashes(const std::string& name, const std::string& options, const std::string& rate, int seconds) {
  ffmpeg(fmt::format(
      "-f lavfi -i \"color=black:s=64x48:r={}:d={},drawbox=c=white:t=fill:enable='between(mod(t,1),0.5,0.7)'\" {} "
      "'file:{}'",
      rate, seconds, options, name));
}

Block Workshop::sound_of(const std::string& file, int track, int rate) {
  const std::string bytes =
      ok(fmt::format("ffmpeg -v error -i 'file:{}' -map 0:a:{} -ac 2 -ar {} -f f32le -", file, track, rate));
  Block sound(0, count(bytes) / 8);
  for (size_t i = 0; i < bytes.size() / 4; ++i) std::memcpy(&sound.channels[i % 2][i / 2], &bytes[4 * i], 4);
  return sound;
}

Workshop::Levels Workshop::levels_of(const std::string& file) {
  const std::string text = ok(fmt::format("ffmpeg -i '{}' -map 0:a:0 -af ebur128=peak=true -f null - 2>&1", file));
  const auto after = [&](const char* label) { return std::stod(text.substr(text.rfind(label) + std::strlen(label))); };
  return {after(" I:"), after("Peak:")};
}

Block Workshop::play(const std::string& score, const std::string& input, double duration) {
  Watch watch;
  ScoreFile parsed = ScoreFile::from_text(score, {"test", 1});
  parsed.set("output.loudness=off");
  Production production(Plan(Input(input, {duration > 0 ? std::optional(duration) : std::nullopt}), parsed, {}, watch),
                        Cache::none(), watch);
  std::vector<Layer> layers = production.ensemble().build_audible_layers();
  Block sound(0, static_cast<int>(production.clock().length()));
  render(layers, production.ensemble(), false, watch).sum.read(sound);
  return sound;
}

Block Workshop::play(const std::string& score, double duration) {
  paint("white.ppm", 2, 2, [](int, double, double) { return grey(1); });
  return play(score, "white.ppm", duration);
}

}  // namespace sonoreel::test
