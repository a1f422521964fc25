#include "tests/support/filtering.h"

namespace sonoreel::test {
namespace {

TEST_F(Filters, APaintedMaskTheBrightestNotesAndAFormulaShadeTheImage) {
  paint("mask.ppm", 1, 24, [](int, double, double y) { return grey(y < 0.125 ? 0.4 : 0); });
  const Block masked =
      filtered(kTwoOctaves, "{ type = 'image', image = 'm' }", 0.5, "image.m = { source = 'file', file = 'mask.ppm' }");
  EXPECT_THAT(sounding(part(masked, 0.1, 0.5)), ElementsAre(0, 1, 2));
  EXPECT_NEAR(semitone(part(masked, 0.1, 0.5), 1), 0.4, 1e-3);
  EXPECT_THAT(sounding(part(filtered(kTwoOctaves, "{ type = 'brightest', notes = 2 }", 0.5, "", "y"), 0.1, 0.5)),
              ElementsAre(22, 23));
  EXPECT_THAT(
      sounding(part(filtered(kTwoOctaves, "{ type = 'formula', formula = 'value * (abs(note - 85) < 1.5)' }", 0.5), 0.1,
                    0.5)),
      ElementsAre(3, 4, 5));
}

}  // namespace
}  // namespace sonoreel::test
