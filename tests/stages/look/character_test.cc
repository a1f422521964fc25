#include "stages/look/character.h"
#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, AFilmsCharacterTellsCameraFromSubjectAndFlatFromPhotographic) {
  const Character pan = character_of(
      look(50, [](int frame, double x, double y) { return scenery(frame < 25 ? 1 : 2, x + 0.01 * frame, y); }));
  const Character cartoon = character_of(look(50, [](int frame, double x, double y) {
    return std::hypot(x - 0.5 - 0.3 * std::sin(0.2 * frame), y - 0.5) < 0.15 ? Rgb{0.1F, 0.1F, 0.5F}
                                                                             : Rgb{0.9F, 0.7F, 0.4F};
  }));
  EXPECT_NEAR(pan.pace, 30, 1e-6);
  EXPECT_GT(pan.camera, 0.7);
  EXPECT_THAT((std::array{pan.subject, pan.shake, pan.flat, cartoon.camera}), ::testing::Each(::testing::Lt(0.2)));
  EXPECT_GT(std::min({cartoon.subject, cartoon.flat, cartoon.light, cartoon.warmth}), 0.6);
}

}  // namespace
}  // namespace sonoreel::test
