// The presets, the samples and every example in the manual play, and the manual is current.
#include <filesystem>

#include "pipeline/score/presets.h"
#include "pipeline/score/reference.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Manual : public Workshop {
 protected:
  Manual() { ffmpeg(fmt::format("-ss 9 -t 3 -i {} -s 160x90 film.mp4", source("samples/demo.mp4"))); }

  static void expect_plays(const std::string& options, const std::string& what) {
    const Outcome outcome = shell("sonoreel score film.mp4 -o o.wav --overwrite " + options);
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("-1[56].. LUFS")) << what << outcome.err;
  }
};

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

TEST_F(Manual, TheSmallCommandsAnswer) {
  EXPECT_THAT(ok("sonoreel rhythm 6 2"), HasSubstr("q = 0.8000949944\n"));
  EXPECT_THAT(ok("sonoreel presets"), ::testing::StartsWith("default "));
  EXPECT_EQ(ok("sonoreel presets paper"), read(source("configs/paper.toml")));
  EXPECT_THAT(ok("sonoreel score --help"), HasSubstr("Examples:"));
  EXPECT_THAT(ok("sonoreel man"), HasSubstr("\\-\\-shard"));
  const std::string complete =
      "source <(sonoreel completion bash); COMP_WORDS=(sonoreel score {}); COMP_CWORD={}; _sonoreel; echo "
      "${{COMPREPLY[*]}}";
  EXPECT_EQ(ok(fmt::format(fmt::runtime(complete), "--preset te", 3)), "tension\n");
  EXPECT_EQ(ok(fmt::format(fmt::runtime(complete), "--ste", 2)), "--stems\n");
}

TEST_F(Manual, ATerminalGetsAProgressBar) {
  if (!std::filesystem::exists("/dev/pts/ptmx")) GTEST_SKIP() << "there are no terminals here, as in a bare chroot";
  EXPECT_THAT(ok("script -qec 'sonoreel score film.mp4' /dev/null"),
              ::testing::ContainsRegex("look +\\[[#.]{30}\\].*Wrote film.scored.mp4"));
  EXPECT_EQ(ok("script -qec 'sonoreel score film.mp4 --quiet --overwrite' /dev/null"), "");
}

}  // namespace
}  // namespace sonoreel::test
