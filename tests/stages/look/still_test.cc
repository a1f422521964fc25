#include "stages/look/still.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Grey16, AllValuesRoundTripAndLookGrey) {
  for (int value = 0; value < 65536; ++value) {
    const auto colour = pack_grey16(value);
    ASSERT_EQ(unpack_grey16(colour), value);
    for (const uint8_t component : colour) ASSERT_EQ(component >> 4, value >> 12);
  }
  EXPECT_THAT(pack_grey16(0b1010'100'010'001'110), ElementsAre(0xA9, 0xA5, 0xA2));
}

}  // namespace
}  // namespace sonoreel::test
