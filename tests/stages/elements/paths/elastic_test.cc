#include "tests/support/paths.h"

namespace sonoreel::test {
namespace {

TEST_F(Paths, AMobileOnASpringIsADampedOscillator) {
  const auto x = trace(
      "path.a = { type = 'formula' }\npath.p = { type = 'elastic', mass = 2, x = 0.9, springs = [{ to = 'a', stiffness "
      "= 200, damping = 3 }] }");
  const double decay = 0.75, swing = std::sqrt(100 - decay * decay);
  for (const double t : {0.1, 0.5, 1.0, 1.9})
    EXPECT_NEAR(x(t), 0.5 + 0.4 * std::exp(-decay * t) * (std::cos(swing * t) + decay / swing * std::sin(swing * t)),
                0.003);
}

TEST_F(Paths, AStiffSpringSwingsAtItsOwnPitch) {
  const Block sound = play(
      "path.a = { type = 'formula' }\npath.p = { type = 'elastic', x = 0.9, mass = 0.001, springs = [{ to = 'a', "
      "stiffness = 1910.7, damping = 0 }] }\n"
      "layer.m = { type = 'trajectory', path = 'p', mode = 'waveform', read = 'x' }",
      1);
  EXPECT_NEAR(strongest_hz(part(sound, 0.2, 1), 10, 1000), 220, 0.5);
}

TEST_F(Paths, TwoMobilesSwingAboutTheirCentreOfMass) {
  // The spring is declared by the other mobile, and pulls on both.
  const auto x = trace(
      "path.p = { type = 'elastic', x = 0.2 }\npath.q = { type = 'elastic', x = 0.6, mass = 3, springs = [{ to = 'p', "
      "stiffness = 48, damping = 0 }] }");
  for (const double t : {0.3, 1.0, 1.7}) EXPECT_NEAR(x(t), 0.5 - 0.3 * std::cos(8 * t), 0.002);
}

}  // namespace
}  // namespace sonoreel::test
