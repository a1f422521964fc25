#include <filesystem>

#include "tests/support/manual.h"

namespace sonoreel::test {
namespace {

TEST_F(Manual, ATerminalGetsAProgressBar) {
  if (!std::filesystem::exists("/dev/pts/ptmx")) GTEST_SKIP() << "there are no terminals here, as in a bare chroot";
  EXPECT_THAT(ok("script -qec 'sonoreel score film.mp4' /dev/null"),
              ::testing::ContainsRegex("look +\\[[#.]{30}\\].*Wrote film.scored.mp4"));
  EXPECT_EQ(ok("script -qec 'sonoreel score film.mp4 --quiet --overwrite' /dev/null"), "");
}

}  // namespace
}  // namespace sonoreel::test
