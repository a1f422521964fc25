#include "stages/look/curves.h"

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

double frame_seconds(const Clock& clock, int frame) {
  return clock.seconds(clock.start(frame + 1) - clock.start(frame));
}

// Smooths, and squeezes into the range from 0 to 1 so that `middling` gives a half.
std::vector<float> as_amount(const std::vector<float>& values, const Clock& clock, float middling) {
  std::vector<float> amounts = smoothed(values, clock, 0.12);
  for (float& amount : amounts) amount /= amount + middling;
  return amounts;
}

std::vector<float> camera_rate(const Reading& reading, float Drift::*axis) {
  return per_frame_rate(reading,
                        [&](const FrameMeasure& m) { return m.drift.mismatch < 0.5F ? 24 * m.camera.*axis : 0; });
}

}  // namespace

std::vector<float> per_frame_rate(const Reading& reading, const std::function<float(const FrameMeasure&)>& field) {
  const int frames = reading.clock.frames();
  std::vector<float> rates(frames);
  for (int i = 1; i < frames; ++i) {
    // A frame that stays for long, as in a screen recording, is at rest for most of that time.
    const double seconds =
        std::max({frame_seconds(reading.clock, i), std::min(frame_seconds(reading.clock, i - 1), 0.125), 1.0 / 240});
    rates[i] = field(reading.measures[i]) / static_cast<float>(24 * seconds);
  }
  for (const Transition& transition : reading.transitions) {
    if (transition.kind() == Transition::Kind::kCut) rates[transition.frame] = rates[transition.frame - 1];
  }
  if (frames > 1 && frame_seconds(reading.clock, 0) < 0.125) rates[0] = rates[1];
  return rates;
}

std::vector<float> smoothed(const std::vector<float>& values, const Clock& clock, double seconds) {
  const int frames = count(values);
  std::vector<float> sums(frames);
  std::vector<float> weights(frames, 1e-20F);
  for (const bool forwards : {true, false}) {
    double sum = 0;
    double weight = 0;
    for (int n = 0; n < frames; ++n) {
      const int i = forwards ? n : frames - 1 - n;
      const double taken = -std::expm1(-frame_seconds(clock, i) / seconds);
      sum = mix<double>(sum, values[i], taken);
      weight = mix(weight, 1.0, taken);
      sums[i] += static_cast<float>(sum);
      weights[i] += static_cast<float>(weight);
    }
  }
  for (int i = 0; i < frames; ++i) sums[i] /= weights[i];
  return sums;
}

Signal stepped(std::vector<float> values, const Clock& clock) {
  return [values = std::make_shared<const std::vector<float>>(std::move(values)), &clock](Sample at) {
    return (*values)[clock.frame_at(at)];
  };
}

Signal sloped(std::vector<float> values, const Clock& clock) {
  return [values = std::make_shared<const std::vector<float>>(std::move(values)), &clock](Sample at) {
    const int frame = clock.frame_at(at);
    const double share = unit(clock.seconds(at - clock.start(frame)) / std::max(frame_seconds(clock, frame), 1e-9));
    return mix<double>((*values)[frame], (*values)[std::min(frame + 1, clock.frames() - 1)], share);
  };
}

Signal place_of_motion(const Reading& reading, float FrameMeasure::*axis, double seconds) {
  const std::vector<float> motion = per_frame_rate(reading, &FrameMeasure::motion);
  std::vector<float> places(motion.size());
  float place = 0.5F;
  for (size_t i = 0; i < places.size(); ++i) {
    const bool same_scene = reading.measures[i].drift.mismatch < 0.5F && reading.measures[i].motion > 0;
    places[i] = place = mix(place, reading.measures[i].*axis, same_scene ? motion[i] / (motion[i] + 2e-4F) : 0);
  }
  return sloped(smoothed(places, reading.clock, seconds), reading.clock);
}

std::vector<float> subject_by_frame(const Reading& reading) {
  return as_amount(per_frame_rate(reading, &FrameMeasure::subject), reading.clock, 0.003F);
}

std::vector<float> camera_by_frame(const Reading& reading) {
  std::vector<float> speeds(reading.measures.size());
  for (const auto axis : {&Drift::x, &Drift::y, &Drift::zoom}) {
    const std::vector<float> rates = camera_rate(reading, axis);
    for (size_t i = 0; i < rates.size(); ++i) speeds[i] = std::hypot(speeds[i], rates[i]);
  }
  return as_amount(speeds, reading.clock, 0.06F);
}

std::vector<float> shake_by_frame(const Reading& reading) {
  std::vector<float> jitter(reading.measures.size());
  for (const auto axis : {&Drift::x, &Drift::y}) {
    const std::vector<float> rates = camera_rate(reading, axis);
    const std::vector<float> course = smoothed(rates, reading.clock, 0.3);
    for (size_t i = 0; i < rates.size(); ++i) jitter[i] = std::hypot(jitter[i], rates[i] - course[i]);
  }
  return as_amount(jitter, reading.clock, 0.06F);
}

}  // namespace sonoreel
