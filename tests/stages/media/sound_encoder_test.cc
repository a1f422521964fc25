#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

TEST_F(Deliveries, AacHasNoSeamsWhereItsStretchesMeet) {
  ffmpeg(fmt::format("-i {} -t 12 -s 96x54 f.mp4", source("samples/demo.mp4")));
  ok("sonoreel score f.mp4 -o o.mp4 --loudness -30 && sonoreel score f.mp4 -o o.wav --loudness -30");
  const Block clean = sound_of("o.wav");
  Block error = sound_of("o.mp4");
  error.add(clean, -1);
  for (const double seam : {262144.0 / kRate, 524288.0 / kRate})
    EXPECT_LT(to_db(rms(part(error, seam - 0.03, seam + 0.03)) / rms(part(clean, seam - 0.03, seam + 0.03))), -20);
}

}  // namespace
}  // namespace sonoreel::test
