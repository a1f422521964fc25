#include "tests/support/paths.h"

namespace sonoreel::test {
namespace {

class Selecting : public Paths {
 protected:
  // A cosine across the frame, which grows by a fiftieth with each.
  Selecting() {
    paint_frames(
        "film", 50, [](int frame, double x, double) { return grey(0.5 + frame / 100.0 * std::cos(kTurn * x)); }, 256,
        4);
  }

  // A time, and the frame that it reads at 1.3 s.
  static constexpr std::pair<const char*, int> kCases[] = {
      {"0.41", 10}, {"'duration - t'", 17}, {"'mod(t, 1)'", 7}, {"'t + 0.4'", 42}, {"'t + 9'", 49}};
};

TEST_F(Selecting, APathHoldsReversesLoopsOrRunsAhead) {
  for (const auto& [time, frame] : kCases) {
    const auto x = trace_on(
        fmt::format("path.a = {{ type = 'formula', x = 0, time = {} }}\npath.p = {{ type = 'formula', x = 'a.luma' }}",
                    time),
        "film", 0);
    EXPECT_NEAR(x(1.3), 0.5 + frame / 100.0, 0.004) << time;
  }
}

TEST_F(Selecting, SoDoesAScanline) {
  for (const auto& [time, frame] : kCases) {
    const Block sound =
        play(fmt::format(
                 "layer.l = {{ type = 'scanline', crossfade = 0, lines = [{{ frequency = 1000, time = {} }}] }}", time),
             "film");
    EXPECT_NEAR(2 * rms(part(sound, 1.29, 1.31)), frame / 50.0, 0.025) << time;
  }
}

TEST_F(Selecting, SoDoesAnImage) {
  for (const auto& [time, frame] : kCases) {
    const Block sound =
        play(fmt::format("scale.s = {{ type = 'list', frequencies = [6000] }}\nimage.i = {{ source = 'summary', "
                         "bottom_rate = 0, top_rate = 0, rows = 1, columns_per_second = 500, time = {} }}\nlayer.l = "
                         "{{ type = 'sonograph', image = 'i', scale = 's' }}",
                         time),
             "film");
    EXPECT_NEAR(2 * rms(part(sound, 1.3, 1.31)), 0.5 + frame / 100.0, 0.005) << time;
  }
}

}  // namespace
}  // namespace sonoreel::test
