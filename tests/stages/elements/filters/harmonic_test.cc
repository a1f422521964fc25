#include "tests/support/filtering.h"

namespace sonoreel::test {
namespace {

TEST_F(Filters, HarmonicWeightsEachRank) {
  const std::pair<const char*, std::array<double, 4>> cases[] = {
      {"", {1, 0.75, 0.5, 0.25}},
      {", rolloff = 2", {1, 1 / 4.0, 1 / 9.0, 1 / 16.0}},
      {", weights = [0.5, 1, 0.2], even = 0.1", {0.5, 0.1, 0.2, 0}}};
  for (const auto& [keys, levels] : cases) {
    const Block sound =
        filtered("base = 500, semitones = 1, harmonics = 4", fmt::format("{{ type = 'harmonic'{} }}", keys));
    for (int rank = 0; rank < 4; ++rank)
      EXPECT_NEAR(amplitude_at(part(sound, 0.1, 1), 500 * (rank + 1)), levels[rank], 1e-4) << keys;
  }
}

}  // namespace
}  // namespace sonoreel::test
