#include "stages/elements/signals.h"

#include "stages/base/numbers.h"
#include "stages/compose/take.h"
#include "stages/elements/needs.h"
#include "stages/elements/region.h"
#include "stages/look/curves.h"

namespace sonoreel {
namespace {

SignalKind of_frame(std::string name, std::string help, double (*read)(const FrameMeasure&)) {
  return {std::move(name), std::move(help), [read](Patchbay& bay) -> Signal {
            return [read, &reading = bay.reading()](Sample at) {
              return read(reading.measures[reading.clock.frame_at(at)]);
            };
          }};
}

SignalKind of_activity(std::string name, std::string help, float FrameMeasure::*field) {
  return {std::move(name), std::move(help), [field](Patchbay& bay) {
            const Reading& reading = bay.reading();
            auto values = smoothed(per_frame_rate(reading, field), reading.clock, 0.12);
            for (float& value : values) value /= value + 0.01F;
            return sloped(std::move(values), reading.clock);
          }};
}

SignalKind of_camera(std::string name, std::string help, float Drift::*field, float sign) {
  return {std::move(name), std::move(help), [field, sign](Patchbay& bay) {
            const Reading& reading = bay.reading();
            const auto per_second = [&](const FrameMeasure& m) {
              return m.drift.mismatch < 0.5F ? 24 * sign * m.drift.*field : 0;
            };
            return sloped(smoothed(per_frame_rate(reading, per_second), reading.clock, 0.12), reading.clock);
          }};
}

SignalKind of_curve(std::string name, std::string help, std::vector<float> (*curve)(const Reading&)) {
  return {std::move(name), std::move(help),
          [curve](Patchbay& bay) { return sloped(curve(bay.reading()), bay.clock()); }};
}

double impact_at(const Reading& reading, Sample at) {
  const auto next = std::ranges::upper_bound(reading.impacts, reading.clock.frame_at(at), {}, &Impact::frame);
  if (next == reading.impacts.begin()) return 0;
  return next[-1].strength *
         std::exp2(-10 * reading.clock.seconds(std::max<Sample>(at - reading.clock.start(next[-1].frame), 0)));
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

std::vector<SignalKind> picture_signals() {
  using M = const FrameMeasure&;
  std::vector<SignalKind> kinds = {
      {"t", "Seconds from the first frame.",
       [](Patchbay& s) -> Signal { return [&clock = s.clock()](Sample at) { return clock.seconds(at); }; }},
      {"duration", "The film's length in seconds.",
       [](Patchbay& s) -> Signal { return [&clock = s.clock()](Sample) { return clock.duration(); }; }},
      {"frame", "The number of the shown frame, from 0.",
       [](Patchbay& s) -> Signal { return [&clock = s.clock()](Sample at) { return clock.frame_at(at); }; }},
      of_frame("brightness", "Mean luma, 0 to 1.", [](M m) -> double { return m.colour.luma(); }),
      of_frame("red", "Mean red, 0 to 1.", [](M m) -> double { return m.colour.r; }),
      of_frame("green", "Mean green, 0 to 1.", [](M m) -> double { return m.colour.g; }),
      of_frame("blue", "Mean blue, 0 to 1.", [](M m) -> double { return m.colour.b; }),
      of_frame("hue", "Hue of the mean colour: 0 red, 1/3 green, 2/3 blue.", [](M m) { return hue_of(m.colour); }),
      of_frame("saturation", "0 for grey, 1 for pure colours.", [](M m) -> double { return m.saturation; }),
      of_frame("warmth", "0 for a blue cast, 0.5 for none, 1 for an orange one.", [](M m) { return m.warmth(); }),
      of_frame("contrast", "0 for a flat frame, 1 for half black and half white.",
               [](M m) { return unit(2 * m.contrast); }),
      of_frame("detail", "How many edges there are, 0 to 1.", [](M m) { return m.detail / (m.detail + 0.06); }),
      of_frame("presence", "0 for a black frame, 1 for one with anything to see.",
               [](M m) -> double { return m.presence(); }),
      of_activity("motion", "Movement, 0 to 1. Grain, cuts and fades are none; a lively shot is about 0.5.",
                  &FrameMeasure::motion),
      of_activity("change", "Like motion, but changes of light count too.", &FrameMeasure::change),
      {"motion_x", "Where the movement is, from 0 (left) to 1 (right).",
       [](Patchbay& s) { return place_of_motion(s.reading(), &FrameMeasure::motion_x, 0.3); }},
      {"motion_y", "Where the movement is, from 0 (bottom) to 1 (top).",
       [](Patchbay& s) { return place_of_motion(s.reading(), &FrameMeasure::motion_y, 0.3); }},
      of_camera("camera_x", "The camera's pan to the right, in frame widths a second.", &Drift::x, -1),
      of_camera("camera_y", "The camera's tilt upwards, in frame heights a second.", &Drift::y, -1),
      of_camera("zoom", "How fast the picture grows, as a share of its size a second.", &Drift::zoom, 1),
      of_curve("subject", "Movement that is not the camera's, 0 to 1.", subject_by_frame),
      of_curve("camera", "How fast the camera pans, tilts or zooms, 0 to 1.", camera_by_frame),
      of_curve("shake", "How unsteady the camera is, 0 to 1.", shake_by_frame),
      {"impact", "An impact's strength on its frame, dying away by half every tenth of a second.",
       [](Patchbay& s) -> Signal { return [&reading = s.reading()](Sample at) { return impact_at(reading, at); }; }},
      {"since_cut", "Seconds since the shot began.",
       [](Patchbay& s) -> Signal {
         return [&reading = s.reading()](Sample at) { return reading.clock.seconds(at - shot_at(reading, at).first); };
       }},
      {"until_cut", "Seconds until the shot ends.",
       [](Patchbay& s) -> Signal {
         return [&reading = s.reading()](Sample at) { return reading.clock.seconds(shot_at(reading, at).second - at); };
       }},
  };
  for (const auto& [name, summary] : summaries()) {
    kinds.push_back({name, "", [summary = summary](Patchbay& bay) {
                       return statistic_signal(summary, bay.supplies().give(FramesNeed()), {}, bay);
                     }});
  }
  return kinds;
}

SignalKind of_music(std::string name, std::string help, double (*read)(const Take&, Sample)) {
  return {std::move(name), std::move(help), [read](Patchbay& bay) -> Signal {
            return [read, &music = bay.take()](Sample at) { return read(music, at); };
          }};
}

std::vector<SignalKind> music_signals() {
  using Music = const Take&;
  return {
      of_music("intensity", "How much the composer makes of the moment, 0 to 1.",
               [](Music m, Sample at) { return m.intensity_at(at); }),
      of_music("beat", "Beats from the start, with their fraction.", [](Music m, Sample at) { return m.beat_at(at); }),
      of_music("rise", "From 0 to 1 through the bars that lead into the climax or a big cut, and 0 elsewhere.",
               [](Music m, Sample at) { return m.rise_at(at); }),
      of_music("tempo", "Beats a minute.", [](Music m, Sample at) { return m.tempo_at(at); }),
      of_music("section", "The number of the section, from 0.",
               [](Music m, Sample at) { return static_cast<double>(&m.section_at(at) - m.sections.data()); }),
      of_music("tonic", "The key's pitch class, 0 for C; hz(48 + tonic) is a frequency.",
               [](Music m, Sample at) -> double { return m.chord_at(at).key.tonic; }),
      of_music("root", "The pitch class of the chord's root.",
               [](Music m, Sample at) -> double { return m.chord_at(at).chord.root; }),
      of_music("third", "Semitones from that root to the chord's third, or to what stands in for it.",
               [](Music m, Sample at) -> double {
                 const Chord& chord = m.chord_at(at).chord;
                 return chord.nearest_note(chord.root + 3.6) - chord.root;
               }),
  };
}

}  // namespace

const std::vector<SignalKind>& signal_kinds() {
  static const std::vector<SignalKind> kinds = [] {
    std::vector<SignalKind> all = picture_signals();
    std::ranges::copy(music_signals(), std::back_inserter(all));
    return all;
  }();
  return kinds;
}

}  // namespace sonoreel
