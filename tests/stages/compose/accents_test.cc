#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, EveryCutIsMarkedMostLightlyAndBigOnesAreLedInto) {
  random_film(30, 2);
  const Take piece = music();
  int big = 0;
  for (const Shot& shot : piece.shots) {
    EXPECT_TRUE(shot.start == 0 || std::ranges::count(piece.notes[Part::kAccent], shot.start, &Note::start) > 0);
    if (shot.weight < 0.7) continue;
    ++big;
    std::vector<Sample> ticks;
    for (const Note& note : piece.notes[Part::kTick]) {
      if (note.start <= shot.start) ticks.push_back(note.start);
    }
    const auto gap = [&](int back) { return static_cast<double>(ticks.end()[-back] - ticks.end()[-back - 1]); };
    EXPECT_LT(gap(1) / gap(2), 0.9);
    EXPECT_NEAR(gap(1) / gap(2), gap(2) / gap(3), 0.001);
  }
  EXPECT_GE(big, 1);
  EXPECT_LE(big, 5);
}

}  // namespace
}  // namespace sonoreel::test
