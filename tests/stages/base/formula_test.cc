#include "stages/base/formula.h"

#include "stages/base/pitch.h"
#include "stages/base/random.h"
#include "stages/base/text.h"
#include "stages/base/timecode.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

std::string fault_in(const std::string& text) {
  return error_of([&] { Formula(text, {"motion", "x"}); });
}

TEST(Formula, Computes) {
  const Formula formula("clamp(2 ^ x, 0, 5) + (x > 2 ? frac(-0.25) : mod(-1, 3)) + hz(69) + db(10)", {"x"});
  EXPECT_DOUBLE_EQ(formula(std::array{3.0}), 5 + 0.75 + 440 + 20);
  EXPECT_DOUBLE_EQ(formula(std::array{1.0}), 2 + 2 + 440 + 20);
}

TEST(Formula, FaultsGiveTheirPositionAndCause) {
  EXPECT_THAT(fault_in("1 + motoin"),
              HasSubstr("at character 5: \"motoin\" is unknown; the nearest known name is \"motion\""));
  EXPECT_THAT(fault_in("2 * wobble(x)"), HasSubstr("at character 5: there is no function \"wobble\""));
  EXPECT_THAT(fault_in("x = 3"), HasSubstr("at character 3: a formula cannot assign"));
  EXPECT_THAT(fault_in("0,5 * x"), HasSubstr("point for decimals"));
  EXPECT_THAT(fault_in("sin(x"), HasSubstr("parenthesis"));
  EXPECT_THAT(fault_in(std::string(5000, '1')), HasSubstr("limit of 4096"));
  for (const char* impure : {"rnd()", "while(1, 1)", "time(0)", "\"/etc/passwd\""})
    EXPECT_NE(fault_in(impure), "") << impure;
}

TEST(Formula, AnyTextIsAFormulaOrAUsageError) {
  const auto tokens = words("x 1 0.5 + - * / ^ ( ) ( ) , ? : < == && sin max clamp e . ! pi");
  Random random(3);
  int accepted = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text;
    for (int i = random.below(6); i >= 0; --i) text += tokens[random.below(count(tokens))];
    try {
      Formula(text, {"x"})(std::array{0.3});
      ++accepted;
    } catch (const UsageError&) {
    }
  }
  EXPECT_GT(accepted, 20);
}

TEST(Formula, AnythingButZeroIsTrue) {
  for (const char* text : {"0.5 && 1", "0 || -0.25", "(0.5 + 0 * x) && 0.1", "1e30 && 1"})
    EXPECT_EQ(Formula(text, {"x"})(std::array{1.0}), 1) << text;
}

}  // namespace
}  // namespace sonoreel::test
