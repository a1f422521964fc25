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
  ok(fmt::format("cp -r {} . && cp film.mp4 samples/demo.mp4", source("samples")));
  setenv("LV2_PATH", SONOREEL_BUILD "/lv2", 1);
  for (const std::string& commands : blocks_of("methods.md", "sh"))
    run_as_printed((SONOREEL_PLAIN_BUILD ? "" : "lv2apply() { :; }\n") + commands);
  int examples = 0;
  for (const std::string& page : list(source("docs"))) {
    for (const std::string& score : blocks_of(page, "toml")) {
      write("example.toml", score);
      expect_plays("-c example.toml", score);
      ++examples;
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
  std::string said;
  for (const std::string& commands : blocks_of("start.md", "sh")) said += run_as_printed(commands);
  EXPECT_THAT(said, HasSubstr("moved with the picture"));
  EXPECT_THAT(list("stems2"), ::testing::IsSupersetOf({"lead.wav", "original.wav"}));
}

}  // namespace
}  // namespace sonoreel::test
