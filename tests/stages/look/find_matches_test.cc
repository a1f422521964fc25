#include "stages/look/find_matches.h"
#include "stages/base/random.h"
#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

class Matching : public Looking {
 protected:
  Matching() {
    ffmpeg(fmt::format("-i {} -s 160x90 old.mp4", source("samples/demo.mp4")));
    earlier = Signature::of(look("old.mp4")).compact();
  }

  // Each match as its start and its shift, in seconds.
  void expect_matches(const std::string& filters, const std::vector<std::pair<double, double>>& wanted,
                      double stretch = 1) {
    SCOPED_TRACE(filters);
    ffmpeg(fmt::format("-i old.mp4 -filter_complex \"{}\" -preset ultrafast new.mp4", filters));
    const Kinship found = find_matches(earlier, look("new.mp4"), Watch());
    EXPECT_NEAR(found.stretch, stretch, 1e-6);
    ASSERT_EQ(found.matches.size(), wanted.size());
    for (size_t i = 0; i < wanted.size(); ++i) {
      EXPECT_NEAR(1.0 * found.matches[i].start / kRate, wanted[i].first, 0.5);
      EXPECT_NEAR(1.0 * found.matches[i].shift / kRate, wanted[i].second, 0.02);
    }
  }

  static std::string joined(const std::vector<std::string>& spans) {
    std::string graph;
    std::string inputs;
    for (size_t i = 0; i < spans.size(); ++i) {
      graph += fmt::format("{},setpts=PTS-STARTPTS,setsar=1[p{}];",
                           spans[i].empty() ? "testsrc2=160x90:24:3" : "[0]trim=" + spans[i], i);
      inputs += fmt::format("[p{}]", i);
    }
    return fmt::format("{}{}concat={},fps=24", graph, inputs, spans.size());
  }

  Signature earlier;
};

TEST_F(Matching, FindsTrimsInsertionsAndReordering) {
  EXPECT_TRUE(find_matches(earlier, look("old.mp4"), Watch()).is_same_film);
  expect_matches(joined({"2:13", "14.5:28"}), {{0, -2}, {11, -3.5}});
  expect_matches(joined({"16:26", "", "3:14"}), {{0, -16}, {13, 10}});
}

TEST_F(Matching, PlacesAnEditOnItsFrame) {
  ffmpeg(fmt::format("-i old.mp4 -filter_complex \"{},eq=gamma=1.3\" -preset ultrafast new.mp4",
                     joined({"16:22", "", "22:26", "7:13"})));
  std::vector<double> edits;
  for (const Match& match : find_matches(earlier, look("new.mp4"), Watch()).matches)
    edits.insert(edits.end(), {1.0 * match.start / kRate, 1.0 * match.end / kRate});
  EXPECT_THAT(edits, ElementsAre(0, 6, 9, 13, 13, ::testing::Ge(19)));
}

TEST_F(Matching, SeesThroughAGradeATitleBarsAndAnotherFrameRate) {
  const std::string edit = joined({"2:13", "14.5:28"});
  for (const char* change : {"eq=gamma=1.5:contrast=1.2:saturation=0.3,scale=96:54", "drawbox=30:60:100:16:white:fill",
                             "pad=160:120:0:14", "fps=30", "fps=60"})
    expect_matches(edit + "," + change, {{0, -2}, {11, -3.5}});
  expect_matches("settb=1/600,setpts=PTS*24/25,fps=25", {{0, 0}}, 0.96);
}

TEST_F(Matching, IsAsExactWhereFramesAreHeldLong) {
  for (const int rate : {1, 2, 8}) {
    ffmpeg(fmt::format("-i {} -s 160x90 -vf fps={} old.mp4", source("samples/demo.mp4"), rate));
    earlier = Signature::of(look("old.mp4")).compact();
    expect_matches(fmt::format("select='between(t,2,12.99)+gte(t,16)',setpts=N/{}/TB", rate), {{0, -2}, {11, -5}});
  }
}

TEST_F(Matching, DroppedFramesAreNoEdit) {
  for (const char* kept : {"not(mod(n,2))", "not(mod(n,3)*mod(floor(t/5),2))"}) {
    ffmpeg(fmt::format("-i old.mp4 -vf \"select='{}'\" -fps_mode vfr new.mp4", kept));
    const Kinship found = find_matches(earlier, look("new.mp4"), Watch());
    ASSERT_EQ(found.matches.size(), 1) << kept;
    EXPECT_EQ(found.matches[0].shift, 0) << kept;
  }
}

TEST_F(Matching, AStillShownForLongerKeepsItsStart) {
  ffmpeg("-i old.mp4 -vf 'trim=8:8.01,setpts=0' -r 1/10 new.mp4");
  earlier = Signature::of(look("new.mp4")).compact();
  ASSERT_EQ(earlier.clock.frames(), 1);
  Reading longer = look("new.mp4");
  longer.clock = Clock(kRate, {0}, 3 * earlier.clock.length());
  const Kinship found = find_matches(earlier, longer, Watch());
  ASSERT_FALSE(found.matches.empty());
  EXPECT_EQ(found.matches[0].shift, 0);
  EXPECT_NEAR(found.matches[0].length(), earlier.clock.length(), 0.05 * kRate);
}

TEST_F(Matching, FindsNothingInAnotherFilm) { expect_matches("testsrc2=160x90:24:9", {}); }

TEST(Signature, ItsBytesGiveItsTilesClosely) {
  Random random(2);
  Signature signature;
  Tiles tiles{};
  for (int frame = 0; frame < 300; ++frame) {
    for (int16_t& tile : tiles)
      tile =
          static_cast<int16_t>(frame % 50 == 0 ? random.below(4081) : std::clamp(tile + random.below(9) - 4, 0, 4080));
    signature.frames.push_back(tiles);
  }
  const std::vector<Tiles> read = Signature::frames_from(signature.bytes());
  for (int frame = 0; frame < 300; ++frame) {
    for (size_t i = 0; i < tiles.size(); ++i)
      ASSERT_NEAR(read[frame][i], signature.frames[frame][i], frame % 50 < 2 ? 33 : 1);
  }
  signature.frames = read;
  EXPECT_EQ(Signature::frames_from(signature.bytes()), read);
}

TEST(Follow, ASpanMovesSplitsAndTakesInWhatIsPutIntoIt) {
  const std::vector<Match> matches = {{{0, 10}, -50}, {{10, 30}, 10}, {{35, 45}, 15}};
  EXPECT_THAT(follow({5, 25}, matches), ElementsAre(Span{15, 40}));
  EXPECT_THAT(follow({28, 55}, matches), ElementsAre(Span{0, 5}, Span{43, 45}));
  EXPECT_THAT(follow({35, 45}, matches), IsEmpty());
}

}  // namespace
}  // namespace sonoreel::test
