#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Preview, APlayerGetsTheMuxedFilm) {
  flashes("f.mp4");
  write("../bin/mpv", "#!/bin/bash\ncp \"${@: -1}\" played.mp4\n");
  ok("chmod +x ../bin/mpv && PATH=$PWD/../bin:$PATH sonoreel preview f.mp4 --player mpv && sonoreel score f.mp4");
  EXPECT_TRUE(read("played.mp4") == read("f.scored.mp4"));
  EXPECT_THAT(shell("PATH=/nowhere $(which sonoreel) preview f.mp4 --player ffplay").err,
              HasSubstr("ffplay is not installed"));
}

}  // namespace
}  // namespace sonoreel::test
