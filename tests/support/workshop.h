// A folder of one test's own, and the means to make media in it and to run the product there.
#pragma once

#include <gmock/gmock.h>
#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

#include "stages/base/error.h"
#include "stages/look/raster.h"
#include "tests/support/measures.h"

namespace sonoreel::test {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

// The colour at a point, with y upwards, of a numbered frame.
using Painter = std::function<Rgb(int frame, double x, double y)>;
inline Rgb grey(double level) { return Rgb{1, 1, 1} * static_cast<float>(level); }
// A picture of soft blotches, different for every seed, that goes on in all directions.
Rgb scenery(int seed, double x, double y);

// One 3,520 Hz line that follows the picture's brightness, a column every millisecond.
extern const char* const kFollowBrightness;

// The message of the exception that `action` throws, or "" if it throws none.
std::string error_of(const std::function<void()>& action);

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

// The test runs inside the folder, so names can be relative.
class Workshop : public ::testing::Test {
 protected:
  Workshop();
  ~Workshop() override;

  static void write(const std::string& name, const std::string& bytes);
  static std::string read(const std::string& name);
  // The names in a folder, sorted.
  static std::vector<std::string> list(const std::string& folder = ".");
  static std::string source(const std::string& name) { return SONOREEL_SOURCE "/" + name; }

  // Both are written as PPM, which keeps every byte. `frames` is a folder of them, at 25 a second.
  static void paint(const std::string& name, int width, int height, const Painter& painter, int frame = 0);
  static void paint_frames(const std::string& folder, int frames, const Painter& painter, int width = 96,
                           int height = 54);

  // A line for the shell, in which `sonoreel` is the product.
  static Outcome shell(const std::string& line);
  // The same, expected to succeed. Returns its standard output.
  static std::string ok(const std::string& line);
  static void ffmpeg(const std::string& arguments) { ok("ffmpeg -nostdin -v error -y " + arguments); }
  static std::string probe(const std::string& file, const std::string& entries, const std::string& streams = "");
  // Black, with 0.2 s of white from the middle of each second.
  static void flashes(const std::string& name, const std::string& options = "", const std::string& rate = "25",
                      int seconds = 3);
  // Starts a line in the background, as the leader of its own process group.
  static pid_t start(const std::string& line);
  static int wait_for(pid_t process);
  static void await(const std::function<bool()>& condition);

  static bool has_old_ffmpeg() { return ok("ffmpeg -version").starts_with("ffmpeg version 5."); }
  // A copy that says it is to be shown turned.
  static void turn(const std::string& input, int degrees, const std::string& output) {
    ffmpeg(has_old_ffmpeg() ? fmt::format("-i {} -c copy -metadata:s:v rotate={} {}", input, degrees, output)
                            : fmt::format("-display_rotation {} -i {} -c copy {}", degrees, input, output));
  }

  // By ffmpeg, as stereo.
  static Block sound_of(const std::string& file, int track = 0, int rate = kRate);
  struct Levels {
    double lufs;
    double true_peak;
  };
  static Levels levels_of(const std::string& file);

  // Renders a score in this process, as it is mixed and before any mastering. `duration` is for a still.
  static Block play(const std::string& score, const std::string& input, double duration = 0);
  // The same on a white still.
  static Block play(const std::string& score, double duration);

 private:
  std::string folder_;
};

}  // namespace sonoreel::test
