#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using IdleOptions = Workshop;

TEST_F(IdleOptions, GetAWarningThatSaysWhy) {
  flashes("f.mp4", "", "25", 1);
  write("cuts.txt", "0.5");
  const auto warnings = [](const std::string& options) {
    return shell("sonoreel score f.mp4 -o o.mp4 --overwrite " + options).err;
  };
  const std::pair<const char*, const char*> cases[] = {
      {"-p paper --key Am",
       "--key: this score does not use compose.key, since none of its layers plays composed music"},
      {"-p paper --tempo 90", "--tempo: this score does not use compose.tempo"},
      {"-p paper --cuts cuts.txt", "--cuts: this score does not use cuts"},
      {"-p paper --set reverb.time=3", "none of its layers sends to the reverb"},
      {"--overlay", "it has no scanline or trajectory to draw"},
      {"--set output.duck=20", "add --original duck"},
      {"--set layer.kick.mute=true --set layer.kick.decay=1", "layer.kick.decay, since that layer is not heard"},
      {"--set layer.pad.solo=true --set scale.metal.lines=9", "nothing that is heard uses that scale"}};
  for (const auto& [options, message] : cases) EXPECT_THAT(warnings(options), HasSubstr(message));
  EXPECT_EQ(warnings("--key Am --seed 2 --cuts cuts.txt --set layer.kick.mute=true --set image.film.rows=9"), "");
  EXPECT_EQ(warnings("-p paper --seed 2"), "");
}

TEST_F(IdleOptions, AreNamedOnceInABatch) {
  flashes("a.mp4", "", "25", 1);
  EXPECT_EQ(ok("cp a.mp4 b.mp4 && sonoreel batch . -o out -p paper --key Am 2>&1 | grep -c 'does not use'"), "1\n");
}

}  // namespace
}  // namespace sonoreel::test
