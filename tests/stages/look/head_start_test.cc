#include "pipeline/graphs/picture_graph.h"
#include "stages/look/study.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST_F(Workshop, AHeadStartChangesNothingThatIsFound) {
  // The first has bars all along, and the second only until its picture has been guessed at.
  for (const char* bars : {"1", "lt(t,4)"}) {
    ffmpeg(fmt::format(
        "-i {} -t 12 -vf "
        "\"scale=160:90,drawbox=0:0:160:10:black:fill:enable='{}',drawbox=0:80:160:10:black:fill:enable='{}'\" f.mp4",
        source("samples/demo.mp4"), bars, bars));
    Watch watch;
    const Reading early = read_film(Input("f.mp4"), {}, kRate, Cache::none(), watch);
    Reading late = early;
    HeadStart none;
    study(late, none, watch);
    EXPECT_EQ(early.bars.top > 0, bars[0] == '1');
    for (size_t i = 0; i < late.measures.size(); ++i) {
      const auto gist = [](const FrameMeasure& m) {
        return std::array{m.step, m.motion, m.subject, m.camera.x, m.drift.zoom};
      };
      ASSERT_EQ(gist(early.measures[i]), gist(late.measures[i])) << i;
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
