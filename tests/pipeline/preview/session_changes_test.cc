#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Directing, WhatIsSavedGivesTheSameSoundFromTheCommandLine) {
  edit(R"(["style"])", R"("electronic")");
  edit(R"(["cue","+"])", R"({"at":4,"until":6,"intensity":[0.1,0.9],"revise":true})");
  edit(R"(["picture","impacts"])", "[7.5]");
  edit(R"(["to"])", "17");
  for (const bool locks : {false, true}) {
    if (locks) change("lock", R"({"from":8,"to":12})"), change("set", R"({"path":["seed"],"value":3})");
    const std::vector<float> sound = finished(0, 20);
    deliver(R"({"what":["score","wav"]})");
    ok("sonoreel score f.mp4 -c f.score.toml -o again.wav --overwrite");
    EXPECT_TRUE(read("again.wav") == read("f.scored.wav")) << read("f.score.toml");
    EXPECT_TRUE(sound_of("again.wav").channels[0] == sound);
    ok("rm f.score*");
  }
}

TEST_F(Directing, APresetKeepsTheCuesTheMixAndTheMutes) {
  edit(R"(["cue","+"])", R"({"at":4,"until":6,"silence":true})");
  change("set", R"({"path":["layer","bass","mute"],"value":true})");
  change("set", R"({"path":["output","original"],"value":"duck"})");
  change("preset", R"({"name":"pulse"})");
  EXPECT_EQ(rms(heard(4, 6).channels[0]), 0);
  deliver(R"({"what":["score","stems"]})");
  EXPECT_THAT(read("f.score.toml"), HasSubstr("\"duck\""));
  EXPECT_THAT(list("f.stems"), ::testing::AllOf(Not(IsEmpty()), Not(::testing::Contains("bass.wav"))));
}

TEST_F(Directing, UndoAndRedoBringBackTheSameSoundAndAFaultIsUndoneToo) {
  const std::vector<float> first = finished(5, 8);
  change("set", R"({"path":["seed"],"value":3})");
  const std::vector<float> second = finished(5, 8);
  EXPECT_FALSE(first == second);
  change("undo");
  EXPECT_TRUE(finished(5, 8) == first);
  change("redo");
  get("edit", body(R"({"edits":[{"path":["layer","bass","gain"],"value":"loud +"}]})"));
  await_state("layer.bass.gain");
  EXPECT_TRUE(finished(5, 8) == second);
  change("undo");
  EXPECT_THAT(get("state"), HasSubstr("\"error\":\"\""));
  EXPECT_TRUE(finished(5, 8) == second);
}

TEST_F(Directing, ACuesLayersGiveWayToAnEnsembleThatHasNoneOfThem) {
  edit(R"(["style"])", R"("trailer")");
  edit(R"(["cue","+"])", R"({"at":4,"until":9,"layers":["riser","bass"]})");
  for (const char* preset : {"default", "paper"}) {
    change("preset", fmt::format(R"({{"name":"{}"}})", preset));
    EXPECT_GT(rms(heard(5, 8).channels[0]), 1e-3) << preset;
  }
}

TEST_F(Directing, APresetKeepsElementsOfThePagesOwnOrSaysThatItCannot) {
  edit(R"(["style"])", R"("classic")");
  edit(R"(["layer","mine"])", R"({"type":"endless"})");
  change("preset", R"({"name":"paper"})");
  EXPECT_THAT(get("state"), ::testing::AllOf(HasSubstr(R"(["layer","mine")"), HasSubstr(R"("notice":"")")));
  edit(R"(["layer","main","gain"])", "-9");
  change("preset", R"({"name":"pulse"})");
  EXPECT_THAT(get("state"), HasSubstr("Undo brings them back"));
}

}  // namespace
}  // namespace sonoreel::test
