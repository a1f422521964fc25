#include "stages/look/signals.h"

#include "stages/base/numbers.h"
#include "stages/look/statistics.h"

namespace sonoreel {
namespace {

double frame_seconds(const Clock& clock, int frame) {
  return clock.seconds(clock.start(frame + 1) - clock.start(frame));
}

// Holds each frame's value for as long as the frame is shown.
Signal stepped(std::vector<float> values, const Clock& clock) {
  return [values = std::make_shared<const std::vector<float>>(std::move(values)), &clock](Sample at) {
    return (*values)[clock.frame_at(at)];
  };
}

// Runs straight from frame to frame.
Signal sloped(std::vector<float> values, const Clock& clock) {
  return [values = std::make_shared<const std::vector<float>>(std::move(values)), &clock](Sample at) {
    const int frame = clock.frame_at(at);
    const double share = unit(clock.seconds(at - clock.start(frame)) / std::max(frame_seconds(clock, frame), 1e-9));
    return mix<double>((*values)[frame], (*values)[std::min(frame + 1, clock.frames() - 1)], share);
  };
}

SignalKind of_frame(std::string name, std::string help, double (*read)(const FrameMeasure&)) {
  return {std::move(name), std::move(help), [read](Scheme& scheme) -> Signal {
            return [read, &reading = scheme.film().reading()](Sample at) {
              return read(reading.measures[reading.clock.frame_at(at)]);
            };
          }};
}

SignalKind of_activity(std::string name, std::string help, float FrameMeasure::*field) {
  return {std::move(name), std::move(help), [field](Scheme& scheme) {
            const Reading& reading = scheme.film().reading();
            auto values = smoothed(per_frame_rate(reading, field), reading.clock, 0.12);
            for (float& value : values) value /= value + 0.01F;
            return sloped(std::move(values), reading.clock);
          }};
}

SignalKind of_camera(std::string name, std::string help, float Drift::*field, float sign) {
  return {std::move(name), std::move(help), [field, sign](Scheme& scheme) {
            const Reading& reading = scheme.film().reading();
            const auto per_second = [&](const FrameMeasure& m) {
              return m.drift.mismatch < 0.5F ? 24 * sign * m.drift.*field : 0;
            };
            return sloped(smoothed(per_frame_rate(reading, per_second), reading.clock, 0.12), reading.clock);
          }};
}

// The start and end of the shot that holds a moment.
std::pair<Sample, Sample> shot_at(const Reading& reading, Sample at) {
  const auto next = std::ranges::upper_bound(reading.transitions, reading.clock.frame_at(at), {}, &Transition::frame);
  return {next == reading.transitions.begin() ? 0 : reading.clock.start(next[-1].frame),
          next == reading.transitions.end() ? reading.clock.length() : reading.clock.start(next->frame)};
}

double hue_of(const Rgb& c) {
  return fraction(std::atan2(std::numbers::sqrt3 * (c.g - c.b), 2 * c.r - c.g - c.b) / kTurn);
}

std::vector<SignalKind> all_signals() {
  using M = const FrameMeasure&;
  std::vector<SignalKind> kinds = {
      {"t", "Seconds from the first frame.",
       [](Scheme& s) -> Signal { return [&clock = s.clock()](Sample at) { return clock.seconds(at); }; }},
      {"duration", "The film's length in seconds.",
       [](Scheme& s) -> Signal { return [&clock = s.clock()](Sample) { return clock.duration(); }; }},
      {"frame", "The number of the shown frame, from 0.",
       [](Scheme& s) -> Signal { return [&clock = s.clock()](Sample at) { return clock.frame_at(at); }; }},
      of_frame("brightness", "Mean luma, 0 to 1.", [](M m) -> double { return m.colour.luma(); }),
      of_frame("red", "Mean red, 0 to 1.", [](M m) -> double { return m.colour.r; }),
      of_frame("green", "Mean green, 0 to 1.", [](M m) -> double { return m.colour.g; }),
      of_frame("blue", "Mean blue, 0 to 1.", [](M m) -> double { return m.colour.b; }),
      of_frame("hue", "Hue of the mean colour: 0 red, 1/3 green, 2/3 blue.", [](M m) { return hue_of(m.colour); }),
      of_frame("saturation", "0 for grey, 1 for pure colours.", [](M m) -> double { return m.saturation; }),
      of_frame("warmth", "0 for a blue cast, 0.5 for none, 1 for an orange one.",
               [](M m) { return unit(0.5 + (m.colour.r - m.colour.b) / (m.colour.r + m.colour.b + 0.1)); }),
      of_frame("contrast", "0 for a flat frame, 1 for half black and half white.",
               [](M m) { return unit(2 * m.contrast); }),
      of_frame("detail", "How many edges there are, 0 to 1.", [](M m) { return m.detail / (m.detail + 0.06); }),
      of_frame("presence", "0 for a black frame, 1 for one with anything to see.",
               [](M m) -> double { return m.presence(); }),
      of_activity("motion", "Movement, 0 to 1. Grain, cuts and fades are none; a lively shot is about 0.5.",
                  &FrameMeasure::motion),
      of_activity("change", "Like motion, but changes of light count too.", &FrameMeasure::change),
      {"motion_x", "Where the movement is, from 0 (left) to 1 (right).",
       [](Scheme& s) { return place_of_motion(s.film().reading(), &FrameMeasure::motion_x, 0.3); }},
      {"motion_y", "Where the movement is, from 0 (bottom) to 1 (top).",
       [](Scheme& s) { return place_of_motion(s.film().reading(), &FrameMeasure::motion_y, 0.3); }},
      of_camera("camera_x", "The camera's pan to the right, in frame widths a second.", &Drift::x, -1),
      of_camera("camera_y", "The camera's tilt upwards, in frame heights a second.", &Drift::y, -1),
      of_camera("zoom", "How fast the picture grows, as a share of its size a second.", &Drift::zoom, 1),
      {"since_cut", "Seconds since the shot began.",
       [](Scheme& s) -> Signal {
         return [&reading = s.film().reading()](Sample at) {
           return reading.clock.seconds(at - shot_at(reading, at).first);
         };
       }},
      {"until_cut", "Seconds until the shot ends.",
       [](Scheme& s) -> Signal {
         return [&reading = s.film().reading()](Sample at) {
           return reading.clock.seconds(shot_at(reading, at).second - at);
         };
       }},
  };
  for (int s = 0; s < count(kStatisticNames); ++s) {
    for (int c = 0; c < count(kChannelNames); ++c) {
      kinds.push_back({fmt::format("{}.{}", kStatisticNames[s], kChannelNames[c]), "", [s, c](Scheme& scheme) {
                         const auto values = statistic_by_frame(scheme.film().base_reel(), scheme.clock().frames(),
                                                                static_cast<Statistic>(s), c);
                         return stepped(values, scheme.clock());
                       }});
    }
  }
  return kinds;
}

}  // namespace

const std::vector<SignalKind>& picture_signals() {
  static const std::vector<SignalKind> kinds = all_signals();
  return kinds;
}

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
    if (transition.kind == Transition::Kind::kCut) rates[transition.frame] = rates[transition.frame - 1];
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

}  // namespace sonoreel
