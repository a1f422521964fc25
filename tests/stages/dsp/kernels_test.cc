#include "stages/dsp/kernels.h"

#include "stages/base/random.h"
#include "tests/support/vector_units.h"

namespace sonoreel::test {
namespace {

TEST_P(EveryVectorUnit, RowSumsMatchThePlainSum) {
  Random random(5);
  std::vector<uint16_t> words(size_t{3} * 50);
  for (uint16_t& word : words) word = static_cast<uint16_t>(random.bits());
  const std::vector<uint8_t> bytes(words.begin(), words.end());
  const std::vector weights = {0.25F, 1.F, 0.5F};
  std::vector<float> narrow(37), wide(37);
  sum_rows(bytes.data(), 50, weights, narrow);
  sum_rows(words.data(), 100, weights, wide);
  for (int x = 0; x < 37; ++x) {
    EXPECT_FLOAT_EQ(narrow[x], 0.25 * bytes[x] + bytes[50 + x] + 0.5 * bytes[100 + x]);
    EXPECT_FLOAT_EQ(wide[x], 0.25 * words[x] + words[50 + x] + 0.5 * words[100 + x]);
  }
}

}  // namespace
}  // namespace sonoreel::test
