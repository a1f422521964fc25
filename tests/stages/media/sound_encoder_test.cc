#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

TEST_F(Deliveries, AacHasNoSeamsWhereItsStretchesMeet) {
  ffmpeg(fmt::format("-i {} -t 12 -s 96x54 f.mp4", source("samples/demo.mp4")));
  ok("sonoreel score f.mp4 -o o.mp4 --loudness -30 && sonoreel score f.mp4 -o o.wav --loudness -30");
  const Block clean = sound_of("o.wav");
  Block error = sound_of("o.mp4");
  error.add(clean, -1);
  const auto error_db = [&](double at) {
    return to_db(rms(part(error, at - 0.03, at + 0.03)) / rms(part(clean, at - 0.03, at + 0.03)));
  };
  for (const double seam : {262144.0 / kRate, 524288.0 / kRate}) {
    double worst_nearby = -INFINITY;
    for (int i = 1; i <= 10; ++i)
      worst_nearby = std::max({worst_nearby, error_db(seam - 0.06 * i), error_db(seam + 0.06 * i)});
    EXPECT_LT(error_db(seam), std::min(worst_nearby + 3, -25.0));
  }
}

}  // namespace
}  // namespace sonoreel::test
