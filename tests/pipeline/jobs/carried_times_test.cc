#include "tests/support/takes.h"

namespace sonoreel::test {
namespace {

TEST_F(Takes, CuesAndInAndOutPointsMoveWithThePicture) {
  write("s.toml", "extends = 'default'\nfrom = 5\nto = 24\n[[cue]]\nat = 18\nuntil = 19\nsilence = true");
  score("a", "cut1.mp4 -c s.toml --save-take a.take");
  ffmpeg("-ss 3 -i cut1.mp4 -preset ultrafast cut2.mp4");
  const Json report = score("b", "cut2.mp4 --take a.take");
  const Block sound = sound_of("b.wav");
  EXPECT_LT(level(sound, 0, 1.99), -200);
  EXPECT_LT(level(sound, 15, 16), -200);
  EXPECT_GT(level(sound, 18, 19), -40);
  EXPECT_EQ(report["pieces"][0]["cadence"], 21);
  EXPECT_EQ(report["take"]["moved"], Json::parse(R"([{"start": 2.0, "end": 24.0, "from": 5.0}])"));
  EXPECT_THAT(ok("sonoreel score cut2.mp4 --take a.take"), HasSubstr("22.0 s moved with the picture"));
}

TEST_F(Takes, PiecesKeepTheirMusicAtAnotherFrameRate) {
  write("s.toml", "extends = 'default'\npiece = [{ at = 2.03, until = 10 }, { at = 15, until = 24.03 }]");
  score("a", "cut1.mp4 -c s.toml --save-take a.take");
  for (const char* rate : {"24", "25", "30000/1001"}) {
    ffmpeg(fmt::format("-ss 0.54 -i cut1.mp4 -vf fps={} -preset ultrafast cut2.mp4", rate));
    EXPECT_THAT(score("b", "cut2.mp4 --take a.take")["take"]["written"], IsEmpty()) << rate;
  }
}

TEST_F(Takes, ACueTakesThePlaceOfTheTakesOwnAndAnEmptyListClearsThem) {
  const auto with = [&](const std::string& name, const std::string& cues, const std::string& take) {
    score(name, fmt::format("cut1.mp4 {} --set 'cue=[{}]' --save-take {}.take", take.empty() ? "" : "--take " + take,
                            cues, name));
    return sound_of(name + ".wav");
  };
  EXPECT_LT(level(with("a", "{at=10,until=16,seed=3},{at=19,until=24,silence=true}", ""), 22, 23), -200);
  const Block changed = with("b", "{at=10,until=16,seed=4},{at=19,until=21,silence=true}", "a.take");
  EXPECT_LT(level(changed, 19, 21), -200);
  EXPECT_GT(level(changed, 22, 23), -50);
  EXPECT_NE(notes_in("b"), notes_in("a"));
  with("c", "{at=10,until=16,seed=3},{at=19,until=24,silence=true}", "b.take");
  EXPECT_EQ(notes_in("c"), notes_in("a"));
  EXPECT_GT(level(with("d", "", "b.take"), 19, 21), -50);
}

TEST_F(Takes, CuesThatWereCutAwayAreMentioned) {
  score("a", "cut1.mp4 --set 'cue=[{at=1,hit=true},{at=9,hit=true}]' --save-take a.take");
  ffmpeg("-ss 3 -i cut1.mp4 -preset ultrafast cut2.mp4");
  EXPECT_THAT(score("b", "cut2.mp4 --take a.take")["warnings"].dump(), HasSubstr("1 of its cues lay in picture"));
}

TEST_F(Takes, TheSameScoreFileCanBeGivenOnEveryLaterCut) {
  write("s.toml",
        "extends = 'default'\nstyle = 'classic'\nfrom = 4\npiece = [{ at = 0, until = 10 }, { at = 14 }]\n"
        "cue = [{ at = 17, until = 19, silence = true }, { at = 22, intensity = 0.2 }]\nlayer.pad.strokes = [{ points "
        "= [7, 0.5, 9, 0.5] }]");
  score("a", "cut1.mp4 -c s.toml --save-take 1.take");
  for (const int cut : {2, 3}) {
    ffmpeg(fmt::format("-ss 1 -i cut{}.mp4 -preset ultrafast cut{}.mp4", cut - 1, cut));
    score("a", fmt::format("cut{0}.mp4 --take {1}.take --save-take {0}.take", cut, cut - 1));
    for (const int take : {cut - 1, cut}) {
      score("b", fmt::format("cut{}.mp4 --take {}.take -c s.toml", cut, take));
      EXPECT_TRUE(read("a.wav") == read("b.wav")) << cut << " from " << take;
    }
  }
}

TEST_F(Takes, ACueUnderALockIsLeftOutAndPlaysOnceThatIsLifted) {
  score("a", "cut1.mp4 --set 'cue=[{at=8,until=18,lock=true}]' --save-take a.take");
  const std::string seeded = " --set 'cue=[{at=10,until=16,seed=5}]'";
  EXPECT_THAT(score("b", "cut1.mp4 --take a.take --save-take b.take" + seeded)["warnings"].dump(),
              HasSubstr("locked span"));
  score("c", "cut1.mp4 --take b.take --set 'cue=[{at=8,until=18,lock=false}]' --save-take c.take");
  EXPECT_EQ(notes_in("c"), notes_in("a"));
  score("d", "cut1.mp4 --take c.take" + seeded);
  EXPECT_NE(notes_in("d"), notes_in("a"));
}

}  // namespace
}  // namespace sonoreel::test
