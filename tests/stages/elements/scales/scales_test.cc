#include "tests/support/sonographs.h"

namespace sonoreel::test {
namespace {

TEST_F(Sonograph, EveryScaleHasItsFrequencies) {
  write("alpha.scl", "! a comment\nOne step\n1\n78.0\n");
  write("just.scl", "\n 3\n5/4 third\n 3 / 2\n3\n");
  write("just.kbm", "0\n0\n20\n0\n1\n125\n0\n");
  const std::pair<const char*, double> cases[] = {
      {"type = 'scala', file = 'just.scl', mapping = 'just.kbm', base = 125", 100 * 9},
      {"type = 'chromatic-harmonic', base = 110, semitones = 3, harmonics = 3", 110 * std::exp2(1.0 / 12) * 3},
      {"type = 'linear', base = 100, step = 37, lines = 9", 100 + 5 * 37},
      {"type = 'logarithmic', base = 100, per_octave = 7, lines = 9", 100 * std::exp2(5.0 / 7)},
      {"type = 'formula', formula = '50 + i * i * lines', lines = 9", 275},
      {"type = 'scala', file = 'alpha.scl', base = 200, lines = 9", 200 * std::exp2(5 * 78 / 1200.0)},
      {"type = 'scala', file = 'just.scl', base = 200, lines = 9", 200 * 3 * 1.5},
  };
  for (const auto& [scale, hz] : cases) {
    const Block sound = play(fmt::format("scale.s = {{ {} }}\nimage.i = {{ source = 'formula', formula = 'row == 5' "
                                         "}}\nlayer.l = {{ type = 'sonograph', image = 'i', scale = 's' }}",
                                         scale),
                             1);
    EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1), 20, 5000), hz, 0.02) << scale;
  }
}

TEST_F(Sonograph, ARandomScaleRisesWithinItsBoundsAndFollowsItsSeed) {
  const auto hz = [](int row, int seed, const std::string& own = "") {
    return strongest_hz(
        part(play(fmt::format(
                      "seed = {}\n[scale.s]\ntype = 'random'\nlow = 300\nhigh = 900\nlines = 3\n{}\n[image.i]\nsource "
                      "= 'formula'\nformula = 'row == {}'\n[layer.l]\ntype = 'sonograph'\nimage = 'i'\nscale = 's'",
                      seed, own, row),
                  0.3),
             0.1, 0.3),
        20, 2000);
  };
  const std::array lines = {300.0, hz(0, 1), hz(1, 1), hz(2, 1), 900.0};
  EXPECT_TRUE(std::ranges::is_sorted(lines));
  EXPECT_GT(std::abs(hz(1, 2) - lines[2]), 1);
  EXPECT_NEAR(hz(1, 1, "seed = 7"), hz(1, 2, "seed = 7"), 0.01);
}

}  // namespace
}  // namespace sonoreel::test
