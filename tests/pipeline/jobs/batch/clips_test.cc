#include "stages/base/text.h"
#include "tests/support/batches.h"

namespace sonoreel::test {
namespace {

TEST_F(Batch, MirrorsTheTreeWithoutCollisionsAndPassesOverTheRest) {
  clips({"x.mp4", "x.mov", "x.avi", "deep/er/y.avi", "old.scored.mp4", "._x.mp4"});
  write("in/x.srt", "words");
  write("in/x.jpg", "poster");
  ok("sonoreel batch in -o flat && sonoreel batch in -o in/out -r && sonoreel batch in -o in/out -r --format wav "
     "--midi midi");
  EXPECT_EQ(tree("flat"), "./x.avi.scored.mp4 ./x.scored.mov ./x.scored.mp4 ");
  EXPECT_EQ(tree("in/out"),
            "./deep/er/y.scored.mp4 ./deep/er/y.scored.wav ./x.avi.scored.mp4 ./x.avi.scored.wav ./x.mov.scored.wav "
            "./x.mp4.scored.wav ./x.scored.mov ./x.scored.mp4 ");
  EXPECT_EQ(tree("midi"), "./deep/er/y.mid ./x.avi.mid ./x.mov.mid ./x.mp4.mid ");
  ok("sonoreel score in/x.mp4 -o alone.mp4");
  EXPECT_TRUE(read("alone.mp4") == read("flat/x.scored.mp4"));
}

}  // namespace
}  // namespace sonoreel::test
