#include "pipeline/score/follower.h"
#include "pipeline/score/toml_reader.h"
#include "stages/base/numbers.h"
#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

// Seventy seconds at 25 frames a second, in which every time is followed.
class Following : public ::testing::Test {
 protected:
  static Clock clock_of(int seconds) {
    std::vector<Sample> starts(size_t{25} * seconds);
    for (int frame = 0; frame < count(starts); ++frame) starts[frame] = Sample{frame} * 1920;
    return {48000, std::move(starts), Sample{48000} * seconds};
  }
  // Each is a start, an end and a shift.
  void recut(const std::vector<std::array<double, 3>>& stretches) {
    kinship.matches.clear();
    for (const auto& [start, end, shift] : stretches)
      kinship.matches.push_back({{clock.samples(start), clock.samples(end)}, clock.samples(shift)});
  }
  static Value table(const char* text) { return parse_toml(text, {}); }
  void expect_moves(const char* old, const char* moved) const {
    EXPECT_EQ(follower.timed(table(old)).typed(), table(moved).typed());
  }

  Signature earlier{clock_of(70), 25};
  Clock clock = clock_of(85);
  Kinship kinship;
  Follower follower{earlier, kinship, clock};
};

TEST_F(Following, WhatWasUnscoredStaysSoWhenTheOrderChanges) {
  recut({{0, 35, -35}, {35, 70, 35}});
  expect_moves("from = 10\nto = 55", "piece = [{ at = 0, until = 20 }, { at = 45, until = 70 }]");
  expect_moves("from = 10\nto = 55\npiece = [{ at = 0, until = 30 }, { at = 40, until = 70 }]",
               "piece = [{ at = 45, until = 65 }, { at = 5, until = 20 }]");
  expect_moves("from = 10\nto = 30", "from = 45\nto = 65");
}

TEST_F(Following, ATimeOnAnEditGoesWithItsOwnFrameThoughTheShiftIsALittleOut) {
  for (const double error : {-0.015, 0.0, 0.015}) {
    recut({{0, 50, error}, {65, 85, 15 + error}});
    EXPECT_THAT(follower.moments(50), ElementsAre(clock.samples(65 + std::max(error, 0.0))));
    expect_moves("to = 50", "to = 50");
    expect_moves("from = 50", "from = 65");
  }
}

TEST_F(Following, AStrokeIsCutWhereThePictureIs) {
  recut({{0, 10, -10}, {10, 20, -20}});
  const std::vector<Value> parts = follower.strokes(table("points = [0, 0, 32, 1, 34, 0.5]\nlevel = 0.5"));
  ASSERT_EQ(parts.size(), 2);
  EXPECT_EQ(parts[0].typed(), table("points = [0, 0.3125, 10, 0.625]\nlevel = 0.5").typed());
  EXPECT_EQ(parts[1].typed(), table("points = [10, 0.9375, 12, 1, 14, 0.5]\nlevel = 0.5").typed());
  EXPECT_THAT(follower.strokes(table("points = [22, 0.5, 28, 0.5]")), IsEmpty());
}

TEST_F(Following, EveryFrameOfAnyCutIsFollowedToWhereItIsShown) {
  Random random(1);
  for (int round = 0; round < 50; ++round) {
    std::vector<std::array<double, 3>> stretches;
    for (int at = 0, length = 0; at < 60; at += length + random.below(2)) {
      length = 1 + random.below(10);
      stretches.push_back({1.0 * at, 1.0 * at + length, 1.0 * at - random.below(60)});
    }
    recut(stretches);
    const double time = random.below(25 * 70) / 25.0;
    std::vector<Sample> shown;
    for (const Match& match : kinship.matches) {
      if (const Sample at = clock.samples(time) + match.shift; match.holds(at)) shown.push_back(at);
    }
    EXPECT_EQ(follower.moments(time), shown) << round;
  }
}

}  // namespace
}  // namespace sonoreel::test
