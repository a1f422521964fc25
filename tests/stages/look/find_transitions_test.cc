#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, FindsCutsToTheFrameInBrightAndDarkFilms) {
  EXPECT_EQ(transitions(look(70, edit)), "cut 20, cut 23, cut 50");
  EXPECT_EQ(transitions(look(70, [](int frame, double x, double y) { return edit(frame, x, y) * 0.15F; })),
            "cut 20, cut 23, cut 50");
  EXPECT_EQ(transitions(look(40,
                             [](int frame, double, double) {
                               return frame < 20 ? Rgb{0.8F, 0, 0} : Rgb{0, 0, 0.8F};
                             })),
            "cut 20");
}

TEST_F(Looking, AFlashOrAFastPanIsNoCut) {
  EXPECT_EQ(transitions(look(70,
                             [](int frame, double x, double y) {
                               return scenery(1, x, y) + grey(frame == 15 || (frame > 40 && frame < 44) ? 0.8 : 0);
                             })),
            "");
  EXPECT_EQ(transitions(look(70, [](int frame, double x,
                                    double y) { return scenery(1, x + 0.18 * std::clamp(frame - 30, 0, 10), y); })),
            "");
  EXPECT_EQ(transitions(
                look(70, [](int frame, double x, double y) { return scenery(1, x + 0.05 * (frame - frame % 3), y); })),
            "");
}

TEST_F(Looking, FindsDissolvesAndFades) {
  const Reading dissolve = look(100, [](int frame, double x, double y) {
    return scenery(1, x, y) + (scenery(2, x, y) - scenery(1, x, y)) * static_cast<float>(ramp(frame, 40, 60));
  });
  ASSERT_EQ(dissolve.transitions.size(), 1);
  EXPECT_EQ(dissolve.transitions[0].name(), "dissolve");
  EXPECT_NEAR(dissolve.transitions[0].frame, 50, 2);
  const Reading fade = look(100, [](int frame, double x, double y) {
    return scenery(frame < 50 ? 1 : 2, x, y) * static_cast<float>(ramp(std::abs(frame - 50), 2, 20));
  });
  ASSERT_EQ(fade.transitions.size(), 1);
  EXPECT_EQ(fade.transitions[0].name(), "fade");
  EXPECT_NEAR(fade.transitions[0].frame, 53, 2);
  EXPECT_LT(fade.measures[60].motion, 0.1 * fade.measures[60].change);
}

TEST_F(Looking, RepeatedFramesAndPulldownMakeNoCutsOfTheirOwn) {
  const auto churning = [](int frame, double x, double y) {
    return scenery(frame < 10 ? 1 : 2, x + 0.08 * std::sin(9 * y + 0.5 * frame),
                   y + 0.08 * std::sin(7 * x - 0.6 * frame));
  };
  EXPECT_EQ(transitions(look(100, [&](int frame, double x, double y) { return churning(frame / 5, x, y); })), "cut 50");
  // Two frames in five are fields of two pictures, blended.
  EXPECT_EQ(transitions(look(25,
                             [&](int frame, double x, double y) {
                               const auto panning = [&](int shot) {
                                 return scenery(shot < 10 ? 1 : 2, x + 0.02 * shot, y);
                               };
                               return (panning(frame * 4 / 5) + panning((frame * 4 + 2) / 5)) * 0.5F;
                             })),
            "cut 12");
}

TEST_F(Looking, EachKindOfEditIsNamed) {
  const auto share = [](int frame, int length) { return ramp(frame, 29.5 - length / 2.0, 29.5 + length / 2.0); };
  const auto dipped = [](int frame, int reach, double x, double y) {
    return scenery(frame < 30 ? 1 : 2, x, y) * static_cast<float>(ramp(std::abs(frame - 29.5), 0.5, reach));
  };
  const auto slid = [&](int frame, int length, double x, double y) {
    const double place = x + share(frame, length);
    return place < 1 ? scenery(1, place, y) : scenery(2, place - 1, y);
  };
  const std::pair<const char*, Painter> cases[] = {
      {"punch-in 30",
       [](int frame, double x, double y) {
         return frame < 30 ? scenery(1, x, y) : scenery(1, 0.2 + x / 1.4, 0.1 + y / 1.4);
       }},
      {"jump-cut 30",
       [](int frame, double x, double y) {
         return std::hypot(x - (frame < 30 ? 0.4 : 0.48) - 0.001 * frame, y / 2 - 0.2) < 0.2 ? grey(0.85)
                                                                                             : scenery(1, x, y);
       }},
      {"dip 31", [&](int frame, double x, double y) { return dipped(frame, 2, x, y); }},
      {"fade 31",
       [&](int frame, double x, double y) {
         return x > 0.85 && x < 0.95 && y < 0.15 && y > 0.05 ? grey(1) : dipped(frame, 12, x, y);
       }},
      {"wipe (29|30|31)", [&](int frame, double x, double y) { return scenery(y < share(frame, 14) ? 2 : 1, x, y); }},
      {"slide 30", [&](int frame, double x, double y) { return slid(frame, 12, x, y); }},
      {"whip 30",
       [&](int frame, double x, double y) {
         Rgb sum;
         for (int i = -6; i <= 6; ++i)
           sum = sum + slid(frame, 8, x + 0.025 * i * std::sin(kPi * share(frame, 8)), y) * (1.F / 13);
         return sum;
       }},
      {"", [](int frame, double x, double y) {
         const auto glare = static_cast<float>(frame < 30 ? 0 : std::pow(0.65, frame - 30));
         return scenery(1, x, y) * (1 - glare) + grey(glare);
       }}};
  for (const auto& [wanted, painter] : cases)
    EXPECT_THAT(transitions(look(60, painter)), ::testing::MatchesRegex(wanted));
}

}  // namespace
}  // namespace sonoreel::test
