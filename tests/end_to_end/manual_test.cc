#include "tests/support/manual.h"
#include "pipeline/score/presets.h"
#include "pipeline/score/reference.h"

namespace sonoreel::test {
namespace {

TEST_F(Manual, EveryPresetPlaysAndFollowsThePicture) {
  ffmpeg("-i film.mp4 -vf vflip,reverse,negate other.mp4");
  for (const Preset& preset : presets()) {
    expect_plays("-p " + preset.name, preset.name);
    ok("sonoreel score other.mp4 -o other.wav --overwrite -p " + preset.name);
    Block difference = sound_of("o.wav");
    const double level = rms(difference.channels[0]);
    difference.add(sound_of("other.wav"), -1);
    EXPECT_GT(rms(difference.channels[0]), 0.15 * level) << preset.name;
  }
}

TEST_F(Manual, EverySampleAndEveryExampleScorePlays) {
  for (const std::string& name : list(source("samples"))) {
    if (name.ends_with(".toml")) expect_plays("-c " + source("samples/" + name), name);
  }
  ok(fmt::format(
      "cp {} . && sonoreel draw film.mp4 --image film -o painted.png && sonoreel score film.mp4 -o music.wav",
      source("samples/just-pentatonic.scl")));
  int examples = 0;
  for (const std::string& page : list(source("docs"))) {
    const std::string text = page.ends_with(".md") ? read(source("docs/" + page)) : "";
    for (size_t at = 0; (at = text.find("```toml\n", at)) != std::string::npos; ++examples) {
      at += 8;
      write("example.toml", text.substr(at, text.find("```", at) - at));
      expect_plays("-c example.toml", read("example.toml"));
    }
  }
  EXPECT_GE(examples, 15);
}

TEST_F(Manual, TheKeyReferenceIsCurrent) {
  EXPECT_TRUE(read(source("docs/keys.md")) == key_reference()) << "run: sonoreel keys > docs/keys.md";
}

TEST_F(Manual, TheEditorsWalkRunsAsPrinted) {
  ok(
      fmt::format("espeak-ng -w voice.wav 'We left before the morning.' && ffmpeg -v error -i {} -i voice.wav -s "
                  "160x90 -af adelay=9000,apad -shortest -timecode 01:00:00:00 cut1.mov",
                  source("samples/demo.mp4")));
  ffmpeg("-i cut1.mov -vf \"select='not(between(t,12,13.5))',setpts=N/24/TB\" -t 26 -timecode 01:00:00:00 cut2.mov");
  const std::string text = read(source("docs/start.md"));
  std::string said;
  for (size_t at = 0; (at = text.find("```sh\n", at)) != std::string::npos;) {
    at += 6;
    write("step.sh", text.substr(at, text.find("```", at) - at));
    said += ok("sh -e step.sh");
  }
  EXPECT_THAT(said, HasSubstr("moved with the picture"));
  EXPECT_THAT(list("stems2"), ::testing::IsSupersetOf({"lead.wav", "original.wav"}));
}

}  // namespace
}  // namespace sonoreel::test
