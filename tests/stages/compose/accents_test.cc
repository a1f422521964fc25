#include "tests/support/composing.h"

namespace sonoreel::test {
namespace {

TEST_F(Composing, AFewCutsAreStruckAndBigOnesAreLedInto) {
  random_film(30, 2);
  const Take piece = music();
  const auto struck = [](const Take& take) {
    return std::ranges::count_if(take.shots, [&](const Shot& shot) {
      return std::ranges::count(take.notes[Part::kAccent], shot.start, &Note::start) > 0;
    });
  };
  EXPECT_THAT(struck(piece), ::testing::AllOf(::testing::Ge(3), ::testing::Le(12)));
  EXPECT_EQ(struck(music([](Direction& d) { d.accents = 1; })), 29);
  int big = 0;
  for (const Shot& shot : piece.shots) {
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
  EXPECT_LE(big, 7);
}

}  // namespace
}  // namespace sonoreel::test
