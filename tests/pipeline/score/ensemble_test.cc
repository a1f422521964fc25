#include "pipeline/jobs/production.h"
#include "pipeline/score/presets.h"
#include "stages/base/text.h"
#include "tests/support/scores.h"

namespace sonoreel::test {
namespace {

TEST_F(Scores, AFaultGivesItsFileLineKeyAndCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"[layer.pad]\ngian = 1", "s.toml:3: layer.pad.gian: unknown key; the nearest known key is \"gain\""},
      {"[ouput]", "s.toml:2: ouput: unknown key; the nearest known key is \"output\""},
      {"[layer.pad]\ngain = 500", "s.toml:3: layer.pad.gain: is 500, but takes -200 to 80 dB"},
      {"[layer.pad]\nmute = 1", "is 1, but takes true or false"},
      {"[layer.pad]\nimage = 'flim'", "s.toml:3: layer.pad.image: there is no image \"flim\"; the nearest is \"film\""},
      {"[layer.pad]\npan = '1 + motoin'", "s.toml:3: layer.pad.pan: in the formula \"1 + motoin\", at character 5"},
      {"[layer.pad]\ngain = '1 / 0'", "comes to inf"},
      {"[layer.pad]\nfilters = [\n{ type = 'chrod' }]",
       "s.toml:4: layer.pad.filters.0.type: \"chrod\" is unknown; the nearest known is \"chord\""},
      {"[layer.pad]\nfilters = [{ type = 'chord', chords = ['Xm'] }]",
       "layer.pad.filters.0.chords: \"Xm\" is not a chord"},
      {"[layer.new]\ntype = 'sonograph'", "s.toml:2: layer.new.image: is missing"},
      {"[scale.notes]\nbase = nan", "scale.notes.base: is nan"},
      {"[scale.notes]\nsemitones = 2.5", "takes a whole number"},
      {"[scale.unused]\ntype = 'formula'\nformula = '5 - i'", "step 5 comes to 0 Hz"},
      {"[scale.notes]\ntype = 'scala'\nfile = 'gone.scl'", "s.toml:4: scale.notes.file: gone.scl: cannot read"},
      {"[image.film]\nrows = 'motion'", "can use only duration"},
      {"[[cue]]\nat = 5\nuntil = 4", "cue.0.until: must come after at"},
      {"[[cue]]\nat = 5\nlayers = ['basss']", "the nearest is \"bass\""},
      {"[compose]\nkey = 'H'", "is not a key"},
      {"seed = 1,5", "use a point for decimals"},
      {"[compose]\nkey = “C”", "straight quotes"},
      {"[compose]\nkey = 'caf\xE9'", "save it as UTF-8"},
      {"format = 3", "needs a newer Sonoreel"},
  };
  for (const auto& [changes, message] : cases) EXPECT_THAT(fault_in_default(changes), HasSubstr(message));
  EXPECT_THAT(fault_in(""), HasSubstr("nothing would sound"));
  EXPECT_EQ(fault_in_default("# caf\xE9\r\n[compose]\r\nkey = 'e FLAT Dorian'"), "");
}

TEST_F(Scores, CyclesAreErrors) {
  EXPECT_THAT(fault_in_default(
                  "image.a = { source = 'formula', formula = 'b' }\nimage.b = { source = 'formula', formula = 'a' }"),
              HasSubstr("cycle: image.a -> image.b -> image.a"));
  EXPECT_THAT(fault_in_default("path.p = { type = 'formula', x = 'p.luma' }"), HasSubstr("cycle: path.p -> path.p"));
  EXPECT_THAT(fault_in_default("layer.c = { type = 'endless-comb', input = 'c' }"), HasSubstr("cycle"));
  EXPECT_THAT(fault_in_default("compose.motif = 'p'\npath.p = { type = 'formula', x = 'intensity' }"),
              HasSubstr("cycle"));
  write("other.toml", "extends = 's.toml'");
  EXPECT_THAT(fault_in("extends = 'other.toml'"), HasSubstr("cycle: s.toml -> other.toml -> s.toml"));
}

TEST_F(Scores, EveryLimitIsNamed) {
  EXPECT_THAT(fault_in(repeated(257, "layer.l{} = {{ type = 'endless' }}\n")), HasSubstr("limit of 256 layers"));
  EXPECT_THAT(fault_in_default("scale.notes = { semitones = 1000, harmonics = 1000 }"),
              HasSubstr("limit of 65536 lines"));
  EXPECT_THAT(fault_in_default("image.film = { rows = 60000, columns_per_second = 8000 }"),
              HasSubstr("pixels a second"));
  EXPECT_THAT(fault_in_default("layer.pad = { waveform = 'saw', partials = 1000 }"), HasSubstr("limit of 262144"));
  EXPECT_THAT(fault_in_default(repeated(40, "image.i{} = {{ source = 'formula', formula = 'i{}' }}\n")),
              HasSubstr("nested past the limit of 32"));
  const std::string doubling =
      "image.a{1} = {{ source = 'formula', formula = 'a{0} + b{0}' }}\nimage.b{1} = {{ source = 'formula', formula = "
      "'a{0} - b{0}' }}\n";
  EXPECT_THAT(fault_in_default("image.a0.source = 'input'\nimage.b0.source = 'input'\n" + repeated(25, doubling)),
              HasSubstr("limit of 4096 images"));
  EXPECT_THAT(fault_in(repeated(100000, "a.") + "a = 1"), HasSubstr("nested past the limit"));
  EXPECT_THAT(fault_in(std::string(5 << 20, '#')), HasSubstr("limit of 4 MB"));
  for (int i = 0; i < 20; ++i) write(fmt::format("{}.toml", i), fmt::format("extends = '{}.toml'", i + 1));
  EXPECT_THAT(fault_in("extends = '0.toml'"), HasSubstr("limit of 16 scores"));
}

TEST_F(Scores, ADamagedScoreIsAcceptedOrRefusedAndNothingElse) {
  Random random(1);
  const auto values = words("0 -1 1e300 nan true '' 't' [] [[]] {} [{}] 'film' 1979-05-27 0.5");
  int refused = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const auto lines = split(presets()[random.below(count(presets()))].text, "\n");
    std::vector<std::string> changed(lines.begin(), lines.end());
    std::string& line = changed[random.below(count(changed))];
    line = line.find('=') == std::string::npos
               ? ""
               : line.substr(0, line.find('=') + 1) + std::string(values[random.below(count(values))]);
    refused += fault_in(join(changed, "\n")).empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 30);
}

}  // namespace
}  // namespace sonoreel::test
