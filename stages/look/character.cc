#include "stages/look/character.h"

#include "stages/base/numbers.h"
#include "stages/look/curves.h"

namespace sonoreel {

Character character_of(const Reading& reading) {
  const Clock& clock = reading.clock;
  const std::vector<float> subject = subject_by_frame(reading);
  const std::vector<float> camera = camera_by_frame(reading);
  const std::vector<float> shake = shake_by_frame(reading);
  Character sums;
  double seen = 1e-9;
  for (int frame = 0; frame < clock.frames(); ++frame) {
    const FrameMeasure& measure = reading.measures[frame];
    const double weight = measure.presence() * clock.seconds(clock.start(frame + 1) - clock.start(frame));
    seen += weight;
    sums.subject += weight * subject[frame];
    sums.camera += weight * camera[frame];
    sums.shake += weight * shake[frame];
    sums.light += weight * measure.colour.luma();
    sums.warmth += weight * measure.warmth();
    sums.colour += weight * measure.saturation;
  }
  for (const Pulse& pulse : reading.pulses)
    sums.pulse += pulse.landings.back() - pulse.landings.front() + pulse.period();
  return {.pace = 60 * count(reading.transitions) / clock.duration(),
          .camera = sums.camera / seen,
          .shake = sums.shake / seen,
          .subject = sums.subject / seen,
          .pulse = unit(sums.pulse / clock.duration()),
          .flat = reading.flatness,
          .light = sums.light / seen,
          .warmth = seen > 1e-6 ? sums.warmth / seen : 0.5,
          .colour = sums.colour / seen};
}

float flatness_of(const FrameStore& store, const std::vector<FrameMeasure>& measures) {
  const int samples = std::min(count(measures), 60);
  int plain = 0;
  int pixels = 1;
  for (int i = 0; i < samples; ++i) {
    const Raster frame = store.read(static_cast<int>(int64_t{i} * count(measures) / samples));
    const int row = 3 * frame.width;
    for (int at = 0; at + 2 * row + 6 < count(frame.bytes); at += 3) {
      const uint8_t* pixel = &frame.bytes[at];
      if (std::max({pixel[0], pixel[1], pixel[2]}) < 24) continue;
      ++pixels;
      plain += std::equal(pixel, pixel + 3, pixel + 6) && std::equal(pixel, pixel + 3, pixel + row + row) ? 1 : 0;
    }
  }
  return static_cast<float>(plain) / static_cast<float>(pixels);
}

}  // namespace sonoreel
