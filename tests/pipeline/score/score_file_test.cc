#include "pipeline/score/presets.h"
#include "tests/support/scores.h"

namespace sonoreel::test {
namespace {

TEST_F(Scores, ExtendsMergesTablesAndPathsStayWithTheirFile) {
  write("base/tuning.scl", "x\n1\n2/1");
  write("base/base.toml",
        "scale.s = { type = 'scala', file = 'tuning.scl' }\nlayer.a = { type = 'endless', speed = 1, gain = -3 "
        "}\nlayer.b = { type = 'endless', speed = 2 }");
  EXPECT_EQ(fault_in("extends = 'base/base.toml'\nlayer.a.gain = -9\nlayer.b.type = 'statson'"), "");
  const ScoreFile score = ScoreFile::from_file("s.toml");
  EXPECT_EQ(score.root().find("layer")->typed(),
            R"({ a = { type = "endless", speed = 1, gain = -9 }, b = { type = "statson" } })");
  EXPECT_THAT(score.text("elsewhere"), HasSubstr("file = \"../base/tuning.scl\""));
}

TEST_F(Scores, SetReachesAnyKey) {
  ScoreFile score = ScoreFile::from_preset("paper");
  for (const char* change :
       {"layer.main.gain=-6", "layer.main.pan=motion_x - 0.5", "layer.main.filters[1].chords=['Am']",
        "cue.0.at=00:00:01:00", "cue.0.hit=true", "reverb.time=.5"})
    score.set(change);
  const std::string text = score.text(".");
  for (const char* line : {"gain = -6\n", "pan = \"motion_x - 0.5\"", "chords = [\"Am\"]",
                           "[[cue]]\nat = \"00:00:01:00\"\nhit = true", "time = 0.5"})
    EXPECT_THAT(text, HasSubstr(line));
  for (const char* wrong : {"gain", "layer.main.filters.7.type=x", "layer.main.gain.x=1", "format=3", "a=[1"})
    EXPECT_THROW(score.set(wrong), UsageError) << wrong;
}

TEST_F(Scores, EveryPresetSurvivesBeingWrittenOut) {
  for (const Preset& preset : presets()) {
    const std::string text = ScoreFile::from_preset(preset.name).text(".");
    EXPECT_EQ(fault_in(text), "") << preset.name;
    EXPECT_EQ(ScoreFile::from_file("s.toml").text("."), text);
  }
}

TEST_F(Scores, PointsInALongStringAreNotKeys) {
  const std::string sum = repeated(40, "0.0{} + ");
  EXPECT_EQ(fault_in_default("layer.pad.pan = \"\"\"\n" + sum + "\\\n" + sum + "-1.6\"\"\"\nlayer.bass.pan = '''\n" +
                             sum + "-1'''"),
            "");
  EXPECT_THAT(fault_in("a = '''x''''\n" + repeated(100, "a.") + "a = 1"), HasSubstr("nested past the limit"));
}

}  // namespace
}  // namespace sonoreel::test
