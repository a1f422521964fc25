#include "stages/base/text.h"
#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

TEST_F(Deliveries, TheBytesDependOnNeitherThreadsNorCacheNorStems) {
  film("f.mp4");
  for (const char* options : {"-o a.wav", "-o a.wav -p paper --bits float", "-o a.mp4 -p scanline"}) {
    const std::string name(words(options)[1]);
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --threads 1", options));
    const std::string first = read(name);
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --stems stems", options));
    EXPECT_TRUE(read(name) == first) << options;
    ok(fmt::format("sonoreel score f.mp4 {} --overwrite --no-cache", options));
    EXPECT_TRUE(read(name) == first) << options;
  }
}

TEST_F(Deliveries, CuesSilenceTheMixAndChooseItsLayers) {
  film("f.mp4");
  write("s.toml",
        "extends = 'default'\ncue = [{ at = '24f', until = '00:00:02:00', silence = true }, { at = 3, layers = "
        "['bass'] }]\nreverb.gain = -60");
  ok("sonoreel score f.mp4 -c s.toml -o o.wav --stems stems");
  const Block sound = sound_of("o.wav");
  EXPECT_EQ(rms(part(sound, 1, 2)), 0);
  EXPECT_GT(std::min(rms(part(sound, 0.9, 0.98)), rms(part(sound, 2, 2.1))), 0.003);
  for (const std::string& stem : list("stems"))
    EXPECT_EQ(rms(part(sound_of("stems/" + stem), 3.2, 5)) > 1e-3, stem == "bass.wav") << stem;
}

TEST_F(Deliveries, ASilenceEmptiesTheRoom) {
  const Block sound = play(
      "layer.a = { type = 'endless', reverb = 1 }\ncue = [{ at = 1, layers = [] , until = 2 }, { at = 1, until = 1.1, "
      "silence = true }]",
      2);
  EXPECT_LT(rms(part(sound, 1.1, 1.9)), 1e-3 * rms(part(sound, 0.5, 0.9)));
}

}  // namespace
}  // namespace sonoreel::test
