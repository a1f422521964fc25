#include "tests/support/vector_units.h"

namespace sonoreel::test {

INSTANTIATE_TEST_SUITE_P(Dsp, EveryVectorUnit, ::testing::ValuesIn(vector_targets()),
                         [](const auto& unit) { return unit.param; });

}  // namespace sonoreel::test
