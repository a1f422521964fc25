#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Directing, DeliversEverythingOfTheTakeThatIsHeard) {
  const std::vector<float> first = finished(0, 20);
  change("set", R"({"path":["seed"],"value":3})");
  deliver(R"({"take":1,"what":["film","wav","stems","midi","take","score","cuts"]})");
  EXPECT_THAT(list(), ElementsAre("f.cuts.edl", "f.mp4", "f.score.toml", "f.scored.mid", "f.scored.mp4", "f.scored.wav",
                                  "f.stems", "f.take"));
  EXPECT_TRUE(sound_of("f.scored.wav").channels[0] == first);
  ok("sonoreel score f.mp4 --take f.take -o kept.wav");
  EXPECT_TRUE(read("kept.wav") == read("f.scored.wav"));

  deliver(R"({"what":["wav"],"loudness":"ebu"})");
  EXPECT_NEAR(levels_of("f.scored-2.wav").lufs, -23, 0.2);
}

}  // namespace
}  // namespace sonoreel::test
