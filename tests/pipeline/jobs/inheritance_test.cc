#include "tests/support/takes.h"

namespace sonoreel::test {
namespace {

TEST_F(Takes, ATakeSoundsTheSameFromAnywhereAndNamesNoAbsolutePath) {
  write("cuts.txt", "3\n9.5\n20\n");
  ok(fmt::format("mkdir takes && cp {} tuning.scl", source("samples/just-pentatonic.scl")));
  write("s.toml", fmt::format("extends = 'default'\nscale.own = {{ type = 'scala', file = '{}/tuning.scl' "
                              "}}\n[[cue]]\nat = '200f'\nuntil = 10\nsilence = true",
                              trim(ok("pwd"))));
  score("a", "cut1.mp4 -c s.toml --seed 3 --cuts cuts.txt --hits cuts.txt --save-take takes/a.take");
  EXPECT_THAT(read("takes/a.take"), ::testing::AllOf(Not(HasSubstr("\"/")), HasSubstr("\"../tuning.scl\"")));
  const Json report = score("b", "cut1.mp4 --take takes/a.take --save-take takes/b.take");
  EXPECT_TRUE(read("a.wav") == read("b.wav"));
  EXPECT_TRUE(read("takes/a.take") == read("takes/b.take"));
  EXPECT_THAT(report["take"]["written"], IsEmpty());
  score("c", "cut1.mp4 --take takes/a.take -c s.toml --cuts cuts.txt --hits cuts.txt");
  EXPECT_TRUE(read("a.wav") == read("c.wav"));
}

TEST_F(Takes, OptionsChangeItsSoundAndNotItsNotes) {
  score("a", "cut1.mp4 --style classic --save-take a.take");
  for (const char* options :
       {"--loudness ebu --set layer.lead.trim=-9", "--seed 5 --tempo 60", "--set layer.lead.instrument=piano"}) {
    score("b", std::string("cut1.mp4 --take a.take ") + options);
    EXPECT_EQ(notes_in("b"), notes_in("a")) << options;
    EXPECT_FALSE(read("a.wav") == read("b.wav")) << options;
  }
  const Json first = Json::parse(read("a.json"));
  const Json other = score("b", "cut1.mp4 --take a.take --style guitar --sample-rate 96000 --key C");
  EXPECT_EQ(other["style"], "guitar");
  EXPECT_EQ(other["chords"], first["chords"]);
  EXPECT_THAT(other["warnings"].dump(), HasSubstr("--key: the take's notes are kept"));
}

TEST_F(Takes, APieceThatIsWrittenAgainKeepsItsTheme) {
  const auto pieces = [](int seed) {
    return fmt::format("cut1.mp4 --set 'piece=[{{at=0,until=10,theme=1,seed={}}},{{at=14,theme=1}}]'", seed);
  };
  const Json first = score("a", pieces(1) + " --save-take a.take");
  const Json second = score("b", pieces(2) + " --take a.take");
  EXPECT_NE(notes_in("b"), notes_in("a"));
  EXPECT_EQ(second["motifs"][0], first["motifs"][0]);
}

TEST_F(Takes, ACueJustAfterABarLineDoesNotStrikeThePadAgain) {
  const double line = score("a", "cut1.mp4 --style strings")["chords"][3]["start"];
  ok(fmt::format(
      "sonoreel score cut1.mp4 --style strings -o b.wav --set 'cue=[{{at={},until=20,density=1}}]' --save-take b.take",
      line + 0.15));
  const Json pad = Json::parse(read("b.take"))["notes"]["pad"];
  ASSERT_FALSE(pad.empty());
  for (const Json& note : pad) EXPECT_GT(std::abs(note[0].get<double>() / kRate - line - 0.15), 0.01);
}

TEST_F(Takes, AStillCountsFramesAndIsNotPlayedTwiceWhenItGrows) {
  ffmpeg("-ss 8 -i cut1.mp4 -frames:v 1 still.png");
  EXPECT_EQ(score("a", "still.png --duration 12 --to 200f --save-take a.take")["pieces"][0]["cadence"], 8);
  const Json pieces = score("b", "still.png --duration 20 --take a.take")["pieces"];
  ASSERT_EQ(pieces.size(), 1);
  EXPECT_EQ(pieces[0]["cadence"], 8);
}

TEST_F(Takes, ALockByItselfChangesNothing) {
  score("a", "cut1.mp4 --save-take a.take");
  for (const char* span : {"at=0,until=5", "at=8,until=14", "at=20,until=27"}) {
    score("b", fmt::format("cut1.mp4 --set 'cue=[{{{},take=\"a.take\"}}]'", span));
    EXPECT_EQ(notes_in("b"), notes_in("a")) << span;
  }
}

TEST_F(Takes, ACueMayListALayerOfTheStyleThatTheFilmChooses) {
  ffmpeg("-i cut1.mp4 -vf trim=8:8.01,loop=72:1,setpts=N/24/TB still.mp4");
  EXPECT_EQ(score("a", "still.mp4 --set 'cue=[{at=1,layers=[\"glide\"]}]'")["style"], "drone");
  expect_refused("sonoreel score cut1.mp4 --set 'cue=[{at=3,layers=[\"kazoo\"]}]'", 2, "there is no layer \"kazoo\"");
}

TEST_F(Takes, ACueBesideATakeChangesOnlyItsSpan) {
  score("a", "cut1.mp4 --save-take a.take");
  write("s.toml", "extends = 'default'\n[[cue]]\nat = 10\nuntil = 16\nseed = 1");
  const Json written = score("b", "cut1.mp4 --take a.take -c s.toml")["take"]["written"];
  ASSERT_EQ(written.size(), 1);
  EXPECT_NEAR(written[0]["start"], 10, 2.5);
  EXPECT_NEAR(written[0]["end"], 16, 2.5);
  score("c", "cut1.mp4 -c s.toml");
  EXPECT_EQ(notes_in("b"), notes_in("c"));
  EXPECT_NE(notes_in("b"), notes_in("a"));
}

TEST_F(Takes, AnotherFilmIsRefusedUntilTheTakeIsFitted) {
  const Json first = score("a", "cut1.mp4 --style piano --save-take a.take");
  ffmpeg("-f lavfi -i testsrc2=96x54:25:12 other.mp4");
  expect_refused("sonoreel score other.mp4 --take a.take", 1, "add --fit");
  expect_refused("sonoreel score other.mp4 --fit", 2, "needs a take");
  const Json fitted = score("b", "other.mp4 --take a.take --fit");
  for (const char* field : {"key", "style"}) EXPECT_EQ(fitted[field], first[field]);
  EXPECT_EQ(fitted["motifs"][0], first["motifs"][0]);
}

TEST_F(Takes, PiecesHaveTheirOwnStylesAndSilenceBetween) {
  write("s.toml",
        "extends = 'default'\nstyle = 'piano'\npiece = [{ at = 2, until = 7, key = 'D minor', theme = 'x' }, { at = "
        "17, until = 24, style = 'electronic', tempo = 124, theme = 'x' }]");
  const Json report = score("a", "cut1.mp4 -c s.toml --stems stems --save-take a.take");
  EXPECT_EQ(report["pieces"][0]["key"], "D minor");
  EXPECT_EQ(report["pieces"][1]["bpm"], 124);
  const Block mix = sound_of("a.wav");
  EXPECT_LT(level(mix, 14, 16.99), -80);
  const auto tenth = [&](int n) { return level(mix, 0.1 * n, 0.1 * (n + 1)); };
  for (int n = 70; n <= 120; ++n) EXPECT_LT(tenth(n) - tenth(n + 1), 15) << n;
  for (const auto& [stem, playing, resting] : {std::tuple("bass", 4, 20), std::tuple("electronic-kick", 20, 4)}) {
    const Block sound = sound_of(fmt::format("stems/{}.wav", stem));
    EXPECT_GT(level(sound, playing, playing + 4), -50) << stem;
    EXPECT_LT(level(sound, resting, resting + 2), -100) << stem;
  }
  score("b", "cut1.mp4 --take a.take");
  EXPECT_TRUE(read("a.wav") == read("b.wav"));
  expect_refused("sonoreel score cut1.mp4 -c s.toml --set piece.1.at=6", 2, "lies inside the piece");
  expect_refused("sonoreel score cut1.mp4 --from 9 --to 8", 2, "must come after");
  expect_refused("sonoreel score cut1.mp4 --from 99", 2, "leaves no music");
}

TEST_F(Takes, TimesPastTheEndAreNamed) {
  ffmpeg("-i cut1.mp4 -t 4 short.mp4");
  write("s.toml", "extends = 'default'\ncue = [{ at = 4, hit = 1 }]\npiece = [{ at = 0 }, { at = 7 }]");
  const std::string said = shell("sonoreel score short.mp4 -c s.toml --to 9 -o a.wav").err;
  for (const char* what : {"cue", "piece", "out point"})
    EXPECT_THAT(said, HasSubstr(fmt::format("before this {}", what)));
  EXPECT_THAT(shell("sonoreel score short.mp4 --to 4.4 -o b.wav").err, testing::Not(HasSubstr("before this")));
}

TEST_F(Takes, BatchesSaveAndPlayFoldersOfThem) {
  ok("mkdir -p in/sub && cp cut1.mp4 in/sub/x.mp4 && sonoreel batch in -r -o one --format wav --seed 4 --save-take "
     "takes");
  flashes("in/new.mp4");
  const Outcome outcome = shell("sonoreel batch in -r -o two --format wav --take takes");
  EXPECT_THAT(outcome.err, HasSubstr("has no take for it"));
  EXPECT_TRUE(read("one/sub/x.scored.wav") == read("two/sub/x.scored.wav"));
  write("takes/sub/x.take", "{}");
  EXPECT_THAT(shell("sonoreel batch in -r -o two --format wav --take takes").out,
              HasSubstr("1 skipped as finished, 1 failed"));
}

TEST_F(Takes, SoundThatIsLeftOutIsMentionedOnce) {
  ffmpeg("-i cut1.mp4 -f lavfi -i sine -t 2 loud.mp4");
  ffmpeg("-i cut1.mp4 -f lavfi -i anullsrc -t 2 mute.mp4");
  EXPECT_EQ(split(trim(shell("sonoreel score loud.mp4").err), "\n").size(), 1);
  EXPECT_THAT(shell("sonoreel score loud.mp4 --overwrite").err, HasSubstr("--original duck"));
  EXPECT_EQ(shell("sonoreel score loud.mp4 --overwrite --original replace").err, "");
  EXPECT_EQ(shell("sonoreel score mute.mp4").err, "");
}

TEST_F(Takes, CorrectionsAddAndRemoveCutsAndImpacts) {
  const int first = score("a", "cut1.mp4")["cuts"][0];
  const Json report = score(
      "b", fmt::format("cut1.mp4 --set 'picture={{ not_cuts = [\"{}f\"], cuts = [\"30f\"], impacts = [\"50f\"] }}'",
                       first + 1));
  EXPECT_EQ(report["cuts"][0], 30);
  EXPECT_GT(report["cuts"][1], first);
  EXPECT_EQ(report["impacts"][0]["frame"], 50);
}

}  // namespace
}  // namespace sonoreel::test
