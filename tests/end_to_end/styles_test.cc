#include <set>

#include "pipeline/score/presets.h"
#include "pipeline/score/score_file.h"
#include "pipeline/store/json.h"
#include "tests/support/manual.h"

namespace sonoreel::test {
namespace {

TEST_F(Manual, EveryStyleKeepsTheReleasedElementsAndPlaysUnderTheUsersSettings) {
  const Value released = ScoreFile::from_file(source("tests/released/1/scores/default.toml")).root();
  std::set<std::string> sounds;
  for (const Preset& style : styles()) {
    const Value root = ScoreFile::from_preset("default").in_style(Value::of(style.name)).root();
    for (const auto& [sort, selector] : {std::pair{"layer", "type"}, {"image", "source"}, {"scale", "type"}}) {
      for (const Value& element : released.find(sort)->items)
        EXPECT_EQ(root.find(sort)->find(element.name)->find(selector)->text, element.find(selector)->text);
    }
    expect_plays("--style " + style.name, style.name);
    sounds.insert(read("o.wav"));
    expect_plays(
        "--set layer.lead.rolloff=3 --set layer.pad.filters.1.rolloff=3 --set \"compose.steady=['lead']\" --style " +
            style.name,
        style.name);
    sounds.insert(read("o.wav"));
    // Printed and given back, it is the same style.
    ok(fmt::format("sonoreel styles {} >mine.toml", style.name));
    expect_plays("--style mine.toml", style.name);
    EXPECT_TRUE(sounds.contains(read("o.wav"))) << style.name;
  }
  EXPECT_EQ(sounds.size(), 2 * styles().size());
}

TEST_F(Manual, TheFilmChoosesAStyleUnlessTheScoreDoesOrIsOfFormatOne) {
  const auto style_of = [](const std::string& score, const std::string& options = "") {
    write("s.toml", score);
    paint("still.ppm", 32, 18, [](int, double x, double y) { return scenery(1, x, y); });
    const std::string line =
        ok("sonoreel score still.ppm --duration 2 -c s.toml -o o.wav --overwrite --report r.json " + options);
    std::string style = Json::parse(read("r.json")).at("style");
    EXPECT_THAT(line, HasSubstr(", " + style + ", "));
    return style;
  };
  EXPECT_EQ(style_of("extends = 'default'", "--stems stems"), "drone");
  EXPECT_THAT(read("r.json"), HasSubstr("it is still"));
  EXPECT_THAT(list("stems"), ::testing::Contains("glide.wav"));
  EXPECT_EQ(style_of("format = 2\nextends = 'default'"), "drone");
  EXPECT_EQ(style_of("format = 1\nextends = 'default'"), "classic");
  EXPECT_EQ(style_of("format = 1\nextends = 'default'\nstyle = 'beat'"), "beat");
  EXPECT_EQ(style_of("format = 1\nextends = 'default'", "--style Piano"), "piano");
  EXPECT_EQ(style_of("extends = 'pulse'"), "classic");
  write("own.toml", "extends = 'guitar'\nlayer.lead.instrument = 'marimba'");
  EXPECT_EQ(style_of("style = 'own.toml'"), "own");
}

TEST_F(Manual, FaultsInAStyleAreNamed) {
  const std::pair<const char*, const char*> cases[] = {
      {"--style pino", "the nearest is \"piano\""},
      {"--style gone.toml", "gone.toml"},
      {"--set layer.lead.instrument=marimb", "the nearest is \"marimba\""},
      {"--set \"part.bass.calm=['r z']\"", "part.bass.calm: \"r z\": beat 2"},
      {"--set part.base.low=30", "bass"},
      {"--set \"compose.major=['1 9 4 5']\"", "four degrees"}};
  for (const auto& [options, cause] : cases) {
    const Outcome outcome = shell(fmt::format("sonoreel score film.mp4 {}", options));
    EXPECT_EQ(outcome.status, 2) << options;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(Manual, OneKeyForABatchIsOneStyleToo) {
  ok("mkdir in && cp film.mp4 in/a.mp4 && ffmpeg -v error -f lavfi -i color=gray:s=32x32:d=2 in/b.mp4");
  const auto styles_of = [](const std::string& options) {
    ok("sonoreel batch in -o out --format wav --report b.json " + options);
    const Json clips = Json::parse(read("b.json")).at("clips");
    return std::set<std::string>{clips[0].at("style").get<std::string>(), clips[1].at("style").get<std::string>()}
        .size();
  };
  EXPECT_EQ(styles_of("--same-key"), 1);
  EXPECT_EQ(styles_of("--style piano"), 1);
}

}  // namespace
}  // namespace sonoreel::test
