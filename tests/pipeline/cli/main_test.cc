#include "pipeline/score/presets.h"
#include "tests/support/manual.h"

namespace sonoreel::test {
namespace {

TEST_F(Manual, TheSmallCommandsAnswer) {
  EXPECT_THAT(ok("sonoreel rhythm 6 2"), HasSubstr("q = 0.8000949944\n"));
  EXPECT_THAT(ok("sonoreel presets"), ::testing::StartsWith("default "));
  EXPECT_EQ(ok("sonoreel presets paper"), read(source("configs/paper.toml")));
  EXPECT_THAT(ok("sonoreel score --help"), HasSubstr("Examples:"));
  EXPECT_THAT(ok("sonoreel man"), HasSubstr("\\-\\-shard"));
  const std::string complete =
      "source <(sonoreel completion bash); COMP_WORDS=(sonoreel score {}); COMP_CWORD={}; _sonoreel; echo "
      "${{COMPREPLY[*]}}";
  EXPECT_EQ(ok(fmt::format(fmt::runtime(complete), "--preset te", 3)), "tension\n");
  EXPECT_EQ(ok(fmt::format(fmt::runtime(complete), "--ste", 2)), "--stems\n");
}

}  // namespace
}  // namespace sonoreel::test
