#include "stages/base/random.h"
#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, GrainIsNotMotion) {
  Random random(1);
  const double grainy =
      look(4, [&](int, double x, double y) { return scenery(1, x, y) + grey(random.between(-0.06, 0.06)); })
          .measures[2]
          .motion;
  const double slow_pan =
      look(4, [](int frame, double x, double y) { return scenery(1, x + 0.005 * frame, y); }).measures[2].motion;
  EXPECT_LT(grainy, 0.03 * slow_pan);
}

}  // namespace
}  // namespace sonoreel::test
