#include "tests/support/previews.h"

namespace sonoreel::test {
namespace {

TEST_F(Preview, ANewerChangeCancelsTheTakeUnderWay) {
  flashes("f.mp4", "", "25", 30);
  write("s.toml", "layer.a.type = 'endless'");
  serve("f.mp4 -c s.toml");
  await_state("\"take\":1");
  // Minutes of work, were it left to finish.
  write(
      "s.toml",
      "layer.a = { type = 'endless', layers = 1000, interval = 0.01, centre = 20, waveform = 'saw', partials = 250 }");
  await_state("\"take\":2");
  await_state("\"stage\":\"render\"");
  write("s.toml", "layer.last.type = 'endless'");
  await_state("\"whole\":3");
  EXPECT_THAT(get("take/3"), HasSubstr("\"layers\":[\"last\"]"));
}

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

}  // namespace
}  // namespace sonoreel::test
