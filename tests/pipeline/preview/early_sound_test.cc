#include "pipeline/preview/audition.h"
#include "pipeline/score/presets.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Early : public Workshop, public ::testing::WithParamInterface<std::string> {};

TEST_P(Early, ARangeIsTheFinishedSoundButForItsGain) {
  ffmpeg(fmt::format("-i {} -s 96x54 -preset ultrafast f.mp4", source("samples/demo.mp4")));
  const auto watch = std::make_shared<Watch>();
  const ScoreFile score = ScoreFile::from_text(GetParam() + "\noutput.loudness = -30", {"test", 1});
  Audition take(std::make_shared<Screening>(Input("f.mp4", {}), EditListPaths(), Cache::none()), score, watch, nullptr);
  const Span span{Sample{15} * kRate + 77, Sample{16} * kRate};
  const Block early = take.sound(span, *watch);
  take.finish(watch);
  const Block whole = take.sound(span, *watch);
  const double gain = rms(whole.channels[0]) / rms(early.channels[0]);
  EXPECT_NEAR(to_db(gain), 0, 7);
  std::vector<double> reference(whole.size());
  for (int n = 0; n < whole.size(); ++n) reference[n] = whole.channels[0][n] / gain;
  EXPECT_GT(signal_to_error_db(reference, early.channels[0]), 40);
}

std::vector<std::string> every_style_and_preset() {
  std::vector<std::string> scores;
  for (const Preset& style : styles()) scores.push_back(fmt::format("style = '{}'", style.name));
  for (const Preset& preset : presets()) scores.push_back(fmt::format("extends = '{}'", preset.name));
  return scores;
}

INSTANTIATE_TEST_SUITE_P(Preview, Early, ::testing::ValuesIn(every_style_and_preset()));

}  // namespace
}  // namespace sonoreel::test
