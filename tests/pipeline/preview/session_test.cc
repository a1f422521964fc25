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

}  // namespace
}  // namespace sonoreel::test
