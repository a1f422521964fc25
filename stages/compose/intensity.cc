// How much the music makes of each moment: it follows the action, builds to the film's peak and rests in the dark.
#include <numeric>

#include "stages/compose/draft.h"
#include "stages/look/curves.h"

namespace sonoreel {
namespace {

using Curve = std::vector<float>;
constexpr int kRate = Take::kIntensityRate;

Sample time_of(int step, const Clock& clock) { return Sample{step} * clock.rate() / kRate + clock.rate() / kRate / 2; }

Curve on_steps(const Curve& by_frame, const Clock& clock) {
  Curve curve((clock.length() * kRate + clock.rate() - 1) / clock.rate());
  for (int i = 0; i < count(curve); ++i) curve[i] = by_frame[clock.frame_at(time_of(i, clock))];
  return curve;
}

// A mean under a triangle that reaches `seconds` to either side.
Curve blurred(const Curve& curve, double seconds) {
  const int reach = nearest(seconds * kRate);
  Curve result(curve.size());
  for (int i = 0; i < count(curve); ++i) {
    double sum = 0;
    double weights = 0;
    for (int j = std::max(0, i - reach); j <= std::min(count(curve) - 1, i + reach); ++j) {
      const double weight = reach + 1 - std::abs(j - i);
      sum += curve[j] * weight;
      weights += weight;
    }
    result[i] = static_cast<float>(sum / weights);
  }
  return result;
}

// The share of the steps within a minute or so that are calmer than each, so that a quiet film has its high points
// and a long one keeps breathing.
Curve ranked(const Curve& activity) {
  constexpr int kReach = 75 * kRate;
  const int stride = 1 + std::min(count(activity), 2 * kReach) / 300;
  Curve ranks(activity.size());
  for (int i = 0; i < count(activity); ++i) {
    double below = 0;
    int seen = 0;
    for (int j = std::max(0, i - kReach) / stride * stride; j < std::min(count(activity), i + kReach);
         j += stride, ++seen) {
      // Differences too small to see count as ties.
      below += unit(0.5 + (activity[i] - activity[j]) / (0.12 * (activity[i] + activity[j]) + 4e-5));
    }
    ranks[i] = static_cast<float>(below / seen);
  }
  return ranks;
}

void find_darkness(Draft& draft) {
  const Clock& clock = draft.clock;
  const auto black = [&](int frame) { return draft.reading.measures[frame].presence() < 0.15F; };
  draft.last_light = clock.length();
  for (int first = 0; first < clock.frames(); ++first) {
    if (!black(first)) continue;
    int end = first;
    while (end < clock.frames() && black(end)) ++end;
    // The music carries on through a blink between two shots, and does not wait for a short fade in.
    const bool whole = first == 0 && end == clock.frames();
    const bool overruled = !whole && ((first == 0 && draft.direction.starts_at_once) ||
                                      (end == clock.frames() && draft.direction.cadence));
    if (!overruled && (whole || clock.seconds(clock.start(end) - clock.start(first)) >= 0.9)) {
      draft.darkness.push_back({clock.start(first), clock.start(end)});
      if (end == clock.frames() && !whole) draft.last_light = clock.start(first);
    }
    first = end;
  }
}

// What a film with no movement gets: a rise to the golden section and a fall, in waves of about half a minute.
double imagined_arc(double seconds, double duration) {
  const double place = seconds / duration;
  const double arch = place < 0.62 ? place / 0.62 : (1 - place) / 0.5 + 0.24;
  const double waves = 0.5 - 0.5 * std::cos(kTurn * seconds / 37);
  return 0.1 + 0.8 * mix(arch, waves, 0.5 * ramp(duration, 40, 120));
}

}  // namespace

void trace_intensity(Draft& draft) {
  const Clock& clock = draft.clock;
  find_darkness(draft);
  // The subject leads. The camera and changes of light count for little, and the plain difference tells apart the
  // stillest moments.
  const Curve by_frame = per_frame_rate(draft.reading, [](const FrameMeasure& m) {
    return 1.5F * m.subject + 0.03F * (m.change + std::min(m.step, 8 * m.motion + 0.002F));
  });
  // Music answers a gesture at once, but keeps its course through the lull after it.
  Curve activity = blurred(on_steps(smoothed(by_frame, clock, 0.05), clock), 0.7);
  const Curve course = blurred(activity, std::clamp(clock.duration() / 10, 1.0, 3.0));
  for (int i = 0; i < count(activity); ++i) {
    activity[i] =
        std::max(std::exp(mix(std::log(activity[i] + 1e-5F), std::log(course[i] + 1e-5F), 0.35F)) - 1e-5F, 0.F);
  }
  const Curve ranks = ranked(activity);
  const int steps = count(activity);

  Curve cutting(steps);
  for (const Transition& transition : draft.reading.transitions)
    cutting[clock.start(transition.frame) * kRate / clock.rate()] += kRate;
  cutting = blurred(cutting, 3);
  const auto absolute = [](double value) { return ramp(std::log(value + 1e-9), std::log(2e-4), std::log(0.03)); };
  const int opening = std::min(steps, 25 * kRate);
  double spread = 0;
  Curve& intensity = draft.music.intensity = Curve(steps);
  for (int i = 0; i < steps; ++i) {
    intensity[i] = static_cast<float>(0.74 * ranks[i] + 0.18 * absolute(activity[i]) + 0.08 * unit(cutting[i]));
    if (i < opening) draft.liveliness += (0.65 * absolute(activity[i]) + 0.35 * unit(1.5 * cutting[i])) / opening;
    spread += square(ranks[i] - 0.5) / steps;
  }

  // A film that moves evenly still gets a full range of dynamics, from what slow differences it has.
  const Curve slow = blurred(intensity, 3);
  const double mean = std::reduce(slow.begin(), slow.end(), 0.0) / steps;
  double variance = 1e-9;
  for (const float value : slow) variance += square(value - mean) / steps;
  const double widening = std::clamp(0.21 / std::sqrt(variance), 1.0, 3.0);
  for (int i = 0; i < steps; ++i) intensity[i] += static_cast<float>((widening - 1) * (slow[i] - mean));

  // Where the picture gives the music nothing to follow, it follows a shape of its own.
  const Curve nearby = blurred(activity, 12);
  const double varied = ramp(std::sqrt(spread), 0.08, 0.2);
  for (int i = 0; i < steps; ++i) {
    const double trust =
        varied * ramp(std::max<double>(nearby[i], activity[i]), 0, clock.duration() > 90 ? 1e-4 : 1e-12);
    const double arc = imagined_arc(clock.seconds(time_of(i, clock)), clock.duration());
    intensity[i] = static_cast<float>(mix<double>(mix(arc, 0.6 * arc, varied), intensity[i], trust));
  }

  // Of two equal high points the later is the climax, and the opening seldom is.
  const Curve broad = blurred(intensity, std::clamp(clock.duration() / 12, 1.0, 8.0));
  const auto claim = [&](int i) {
    return broad[i] + 0.15 * absolute(nearby[i]) + 0.1 * ramp(i, 0, 0.8 * steps) + 0.2 * ramp(i, 0, 0.2 * steps);
  };
  int peak = 0;
  for (int i = 1; i < steps; ++i) peak = claim(i) > claim(peak) ? i : peak;
  draft.peak = std::min(time_of(peak, clock), clock.length() - 1);

  const double approach = std::clamp(clock.duration() / 3, 2.0, 40.0) * kRate;
  for (int i = 0; i < steps; ++i) {
    const double build = i <= peak ? ramp(i, peak - approach, peak) : ramp(i, peak + approach / 4, peak);
    const double value = 0.9 * intensity[i] + 0.13 * build + (draft.direction.intensity - 0.5);
    intensity[i] = draft.is_dark(time_of(i, clock)) ? 0 : static_cast<float>(unit(value));
  }
  intensity = blurred(intensity, 0.6);
}

void direct_intensity(Draft& draft) {
  Curve& intensity = draft.music.intensity;
  for (const Cue& cue : draft.direction.cues) {
    for (auto i = static_cast<int>(cue.start * kRate / draft.clock.rate()); cue.intensity && i < count(intensity);
         ++i) {
      const Sample at = time_of(i, draft.clock);
      if (at >= cue.end) break;
      const auto locks = [&](const Passage& lock) { return lock.holds(at); };
      if (at >= cue.start && std::ranges::none_of(draft.direction.locked, locks))
        intensity[i] = static_cast<float>(cue.intensity(at));
    }
  }
}

}  // namespace sonoreel
