#include "stages/compose/figure.h"
#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

std::string spelt(const std::vector<Figure::Event>& events) {
  std::string text;
  for (const auto& [beat, length, mark] : events) text += fmt::format("{}@{:.3g}+{:.3g} ", mark, beat, length);
  return text;
}

TEST(Figure, MarksShareTheirBeat) {
  EXPECT_EQ(spelt(Figure::parse("r .f xxx -", "rfx").events), "r@0+1 f@1.5+0.5 x@2+0.333 x@2.33+0.333 x@2.67+1.33 ");
  EXPECT_EQ(spelt(Figure::parse("x . + . s", "xs").events), "x@0+1 s@1+1 ");
  const Figure two_bars = Figure::parse("1 2 3 4 5 6 7 8", "12345678");
  EXPECT_EQ(spelt(two_bars.bar(1, 3, 3)), "5@0+1 6@1+1 7@2+1 ");
  EXPECT_EQ(spelt(two_bars.bar(2, 5, 5)), "1@0+1 2@1+1 3@2+1 4@3+1 1@4+1 ");
  EXPECT_THAT(error_of([] { Figure::parse("x q", "x"); }), HasSubstr("beat 2 has a mark"));
  EXPECT_THAT(error_of([] { Figure::parse("x x + x", "x"); }), HasSubstr("lines have 2 beats and 1"));
}

TEST(Figure, AnyTextIsRefusedOrStaysInsideItsBars) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text;
    for (int i = random.below(24); i > 0; --i) text += "xx-.   +?"[random.below(trial % 2 == 0 ? 7 : 9)];
    Figure figure;
    if (!error_of([&] { figure = Figure::parse(text, "x"); }).empty() && figure.beats == 0) continue;
    const int beats = 1 + random.below(7);
    for (const Figure::Event& event : figure.bar(random.below(9), beats, 2 + random.below(6)))
      ASSERT_TRUE(event.beat >= 0 && event.beat < beats && event.length > 0) << text;
  }
}

}  // namespace
}  // namespace sonoreel::test
