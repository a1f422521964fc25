#include "pipeline/store/staged_file.h"
#include "tests/support/faults.h"

namespace sonoreel::test {
namespace {

TEST_F(Faults, AWrongCommandExitsWithTwo) {
  flashes("f.mp4");
  const std::pair<const char*, const char*> cases[] = {
      {"scroe f.mp4", "try `sonoreel score`"},
      {"score", "INPUT is required"},
      {"score f.mp4 --fast", "--fast"},
      {"score f.mp4 --threads 0", "--threads"},
      {"score f.mp4 -p defualt", "the nearest is \"default\""},
      {"score f.mp4 -o o.avi", "the extension picks the format"},
      {"score f.mp4 --duration 3", "is for a still"},
      {"score f.mp4 --duration nan", "takes a plain number"},
      {"score f.mp4 --duration 0", "limit"},
      {"score f.mp4 --set layer.leed.trim=-3", "there is no layer \"leed\"; the nearest is \"lead\""},
      {"score f.mp4 --set intensity=0.8", "the nearest known key is \"compose.intensity\""},
      {"score f.mp4 --set pad.trim=-3", "the nearest known key is \"layer.pad\""},
      {"score f.mp4 --prest ambient", "there is no option --prest; the nearest is --preset"},
      {"batch . --outptu=out", "there is no option --outptu; the nearest is --output"},
      {"--verison", "the nearest is --version"},
      {"help scroe", "try `sonoreel help score`"},
      {"score f.mp4 --set 'output.tracks=[1.5]'", "whole numbers"},
      {"batch . -o out --cuts none.edl", "none.edl: cannot read"},
      {"batch . -o out --format wav --original keep", "a sound file has one track"},
      {"score f.mp4 --loudness loud", "--loudness: output.loudness"},
      {"score f.mp4 -o o.flac --bits float", "FLAC cannot hold float"},
      {"score f.mp4 -o o.wav --report o.wav", "two outputs"},
      {"score f.mp4 -c none.toml", "none.toml: cannot read"},
      {"rhythm 3 3", "k < n"}};
  for (const auto& [arguments, message] : cases) expect_refused(fmt::format("sonoreel {}", arguments), 2, message);
}

using Help = Workshop;

TEST_F(Help, IsACommandToo) {
  EXPECT_EQ(ok("sonoreel help"), ok("sonoreel --help"));
  EXPECT_EQ(ok("sonoreel help score"), ok("sonoreel score --help"));
  EXPECT_THAT(ok("sonoreel help batch"), HasSubstr("--shard"));
}

}  // namespace
}  // namespace sonoreel::test
