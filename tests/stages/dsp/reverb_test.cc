#include "stages/dsp/reverb.h"

#include "stages/dsp/tone_filter.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Reverb, DecaysInItsTimeWithUnrelatedChannels) {
  Block block(0, 3 * kRate);
  block.left()[0] = block.right()[0] = 1;
  Reverb({2, 0, 0.02}, kRate).process(block, 0, block.size());
  EXPECT_EQ(rms(part(block, 0, 0.02)), 0);
  EXPECT_NEAR(to_db(rms(part(block, 1.5, 2)) / rms(part(block, 0.5, 1))), -30, 2);
  EXPECT_NEAR(to_db(rms(block.channels[0]) * std::sqrt(block.size())), 0, 2);
  double product = 0;
  for (int n = 0; n < block.size(); ++n) product += block.left()[n] * block.right()[n];
  EXPECT_LT(std::abs(product), 0.1);
}

}  // namespace
}  // namespace sonoreel::test
