#pragma once

#include "stages/dsp/kernels.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

class EveryVectorUnit : public ::testing::TestWithParam<std::string> {
  void SetUp() override { use_vector_target(GetParam()); }
  void TearDown() override { use_vector_target(""); }
};

inline Block sine(double hz, int size, double phase = 0) {
  Block block(0, size);
  for (int n = 0; n < size; ++n)
    block.left()[n] = block.right()[n] = static_cast<float>(std::sin(kTurn * hz * n / kRate + phase));
  return block;
}

}  // namespace sonoreel::test
