#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

// The five levels of a bext chunk.
std::vector<double> stated_levels(const std::string& wav) {
  std::vector<double> levels;
  for (size_t at = wav.find("bext") + 8 + 412; levels.size() < 5; at += 2) {
    levels.push_back(static_cast<int16_t>(static_cast<uint8_t>(wav[at]) | wav[at + 1] << 8) / 100.0);
  }
  return levels;
}

TEST_F(Deliveries, AWavStatesItsLoudnessItsFrameRateAndItsName) {
  film("f.mov", "-r 30000/1001 -timecode '01:00:00;00'");
  ok("sonoreel score f.mov -o o.wav --stems stems --loudness ebu --set 'layer.\"<&>\"={type=\"endless\",gain=-30}'");
  for (const char* name : {"o.wav", "stems/pad.wav"}) {
    const std::vector<double> stated = stated_levels(read(name));
    const Levels measured = levels_of(name);
    EXPECT_NEAR(stated[0], measured.lufs, 0.15) << name;
    EXPECT_NEAR(stated[2], measured.true_peak, 0.2) << name;
    EXPECT_GT(stated[3], stated[4]);
    EXPECT_NEAR(stated[4], stated[0], 3);
  }
  for (const char* field :
       {"iXML", "<TIMECODE_RATE>30000/1001<", "<TIMECODE_FLAG>DF<", "<NAME>Score<", "MIDNIGHT_LO>172799827<"})
    EXPECT_THAT(read("o.wav"), HasSubstr(field));
  EXPECT_THAT(read("stems/_&_.wav"), HasSubstr("<NAME>&lt;&amp;&gt;</NAME>"));
}

}  // namespace
}  // namespace sonoreel::test
