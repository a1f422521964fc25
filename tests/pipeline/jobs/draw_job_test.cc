#include "tests/support/drawing.h"

namespace sonoreel::test {
namespace {

TEST_F(Draw, SaysWhatItNeeds) {
  EXPECT_THAT(shell("sonoreel draw --image film -o x.png").err, HasSubstr("give one as the input"));
  EXPECT_THAT(shell("sonoreel draw -o x.png").err, HasSubstr("--image NAME"));
  EXPECT_THAT(shell("sonoreel draw --image film -o x.jpg").err, HasSubstr(".png"));
  EXPECT_THAT(list(), IsEmpty());
}

}  // namespace
}  // namespace sonoreel::test
