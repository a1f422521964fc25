#include "tests/support/sonographs.h"

namespace sonoreel::test {
namespace {

TEST_F(Sonograph, WaveformsHaveTheirFourierSeries) {
  for (const char* waveform : {"'square'", "'x < 0.5 ? 1 : -1'"}) {
    const Block sound = lines("300", "1", fmt::format("waveform = {}", waveform));
    for (int rank = 1; rank < 8; ++rank)
      EXPECT_NEAR(amplitude_at(part(sound, 0.2, 1), 300 * rank) / kCentre, rank % 2 * 4 / kPi / rank, 1e-4) << waveform;
  }
}

TEST_F(Sonograph, WaveformsAndFmDoNotAlias) {
  for (const char* keys : {"waveform = 'saw'\npartials = 1000", "waveform = 'square'\ntranspose = '0 * t'",
                           "fm = { index = 30 }", "fm = { index = 30, ratio = 3 }",
                           "waveform = 'saw'\nfm = { index = 2 }", "fm = { index = 5, waveform = 'saw' }",
                           "waveform = 'saw'\nfm = { index = 0.3, waveform = 'square', partials = 5 }"}) {
    for (const double hz : {331.0, 1789.0, 5003.0})
      EXPECT_LT(inharmonic_db(part(lines(std::to_string(hz), "1", keys), 0.2, 1), hz), -60) << keys << " at " << hz;
  }
}

}  // namespace
}  // namespace sonoreel::test
