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
  await_state("\"stage\":\"render\"");
  write("s.toml", "layer.last.type = 'endless'");
  await_state("\"take\":2");
  EXPECT_THAT(get("take/2"), HasSubstr("\"layers\":[\"last\"]"));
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
  ok("sonoreel score new.mp4");
  EXPECT_TRUE(read("f.scored.mp4") == read("new.scored.mp4"));
}

}  // namespace
}  // namespace sonoreel::test
