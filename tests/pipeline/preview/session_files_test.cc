#include "pipeline/store/json.h"
#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Preview, MendingAFileThatTheScoreHasOnlyJustNamedMakesATake) {
  flashes("f.mp4");
  write("s.toml", "layer.a.type = 'endless'");
  serve("f.mp4 -c s.toml");
  await_state("\"take\":1");
  write("base.toml", "layer.b.type = ");
  write("s.toml", "extends = 'base.toml'");
  await_state("base.toml:1");
  write("base.toml", "layer.b.type = 'endless'");
  await_state("\"take\":2");
  EXPECT_THAT(get("state"), HasSubstr("\"error\":\"\""));
}

TEST_F(Preview, FollowsAFilmThatIsExportedAgain) {
  flashes("f.mp4");
  flashes("new.mp4", "-s 96x54", "25", 2);
  serve("f.mp4");
  await_state("\"take\":1");
  write("f.mp4", "half written");
  await_state("this is not a");
  get("export", body("{}"));
  await_state("it changed while it was being used");
  EXPECT_THAT(list(), ElementsAre("f.mp4", "new.mp4"));
  ok("cp -p new.mp4 next.mp4 && mv next.mp4 f.mp4");
  await_state("\"take\":2");
  get("export", body("{}"));
  await_state("Exported");
  EXPECT_EQ(probe("f.scored.mp4", "stream=width,nb_frames", "v"), "96 50");
}

TEST_F(Directing, TheMusicFollowsANewCutWithItsCues) {
  edit(R"(["cue","+"])", R"({"at":12,"until":13,"silence":true})");
  ffmpeg("-ss 2 -i f.mp4 next.mp4");
  ok("mv next.mp4 f.mp4");
  await_state(fmt::format("\"take\":{},", ++latest));
  EXPECT_THAT(get("plan/3"), HasSubstr("\"moved\":[{"));
  EXPECT_EQ(rms(heard(10.02, 10.98).channels[0]), 0);
  EXPECT_GT(rms(heard(12, 13).channels[0]), 0.003);
}

TEST_F(Directing, AnUnrelatedCutGetsNewMusicAndSaysSo) {
  ok("rm f.mp4");
  flashes("f.mp4");
  await_state("so its music is new");
  await_state("\"take\":2");
}

TEST_F(Preview, ACutThatIsReadHalfWrittenLosesNoCue) {
  ffmpeg(fmt::format("-i {} -t 20 -s 128x72 -preset ultrafast f.mkv", source("samples/demo.mp4")));
  ffmpeg("-ss 2 -i f.mkv -g 12 -preset ultrafast next.mkv");
  serve("f.mkv");
  await_state("\"take\":1");
  edit(R"(["cue","+"])", R"({"at":18,"until":19,"silence":true})");
  ok("head -c $(($(wc -c <next.mkv) / 2)) next.mkv >f.mkv");
  await_state("\"take\":3");
  ok("tail -c +$(($(wc -c <f.mkv) + 1)) next.mkv >>f.mkv");
  await_state("\"take\":4");
  EXPECT_NEAR(Json::parse(get("plan/4"))["timed"]["cue"][0]["at"], 16, 0.01);
}

TEST_F(Directing, StrokesFollowEachNewCutAndOutlastAStyle) {
  edit(R"(["style"])", R"("classic")");
  edit(R"(["layer","pad","strokes","+"])", R"({"points":[9,0.5,11,0.25]})");
  const auto points = [&] { return Json::parse(get("draft"))["layer"]["pad"]["strokes"][0]["points"]; };
  for (const int start : {7, 5}) {
    ffmpeg("-ss 2 -i f.mp4 next.mp4");
    ok("mv next.mp4 f.mp4");
    await_state(fmt::format("\"take\":{},", ++latest));
    EXPECT_EQ(points(), Json({start, 0.5, start + 2, 0.25}));
  }
  edit(R"(["style"])", R"("strings")");
  edit(R"(["style"])", R"("classic")");
  EXPECT_EQ(points(), Json({5, 0.5, 7, 0.25}));
}

TEST_F(Preview, SaysWhenTheScoreFilesCuesNoLongerCount) {
  flashes("f.mp4");
  write("s.toml", "extends = 'default'\n");
  serve("f.mp4 -c s.toml");
  await_state("\"take\":1");
  edit(R"(["cue","+"])", R"({"at":1,"hit":true})");
  EXPECT_THAT(get("state"), HasSubstr(R"("notice":"")"));
  write("s.toml", "extends = 'default'\ncue = [{ at = 2, hit = true }]");
  await_state("the page holds them");
}

}  // namespace
}  // namespace sonoreel::test
