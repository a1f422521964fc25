// The tune: a motif traced through the picture, then stated, varied and closed in phrases.
#include <numeric>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// What a trajectory reads at each of its stops.
struct Trace {
  std::vector<double> heights;
  std::vector<double> weights;
};

// Crosses the frame, riding at the height of its strongest edges like a finger along a skyline.
Trace trace_skyline(const Raster& picture, int stops, Random& random) {
  const Raster frame = picture.resized(48, 24);
  const double from = random.between(0, 0.25);
  const double to = random.between(0.75, 1);
  const bool backwards = random.chance(0.3);
  Trace trace;
  for (int i = 0; i < stops; ++i) {
    const int x = nearest(mix(from, to, (backwards ? stops - 1.0 - i : i) / (stops - 1)) * (frame.width - 1));
    double weight = 1e-12;
    double height = weight * random.uniform();  // all there is to go by in a flat picture
    for (int y = 1; y < frame.height; ++y) {
      const double edge = square(square(frame.pixel(x, y).luma() - frame.pixel(x, y - 1).luma()));
      weight += edge;
      height += edge * (1 - 1.0 * y / frame.height);
    }
    trace.heights.push_back(height / weight);
    trace.weights.push_back(weight * random.between(0.8, 1.2));
  }
  return trace;
}

// The user's own trajectory, over the section's first seconds: brightness is height.
Trace trace_path(const Draft& draft, const Section& section, int stops, Random& random) {
  const Sample span = std::min(section.end - section.start, draft.clock.samples(4));
  Trace trace;
  for (int i = 0; i < stops; ++i) {
    const Sample at = section.start + span * i / stops;
    const double luma = draft.frames.read(draft.clock.frame_at(at)).at(draft.direction.motif_path(at)).luma();
    trace.heights.push_back(luma + 1e-4 * random.uniform());
    trace.weights.push_back(luma * random.between(0.8, 1.2));
  }
  return trace;
}

int clearest_frame(const Draft& draft, const Section& section) {
  int best = draft.clock.frame_at(section.start);
  for (int i = 1; i < 8; ++i) {
    const int frame = draft.clock.frame_at(section.start + (section.end - section.start) * i / 8);
    if (draft.reading.measures[frame].contrast > 1.2F * draft.reading.measures[best].contrast) best = frame;
  }
  return best;
}

Motif motif_of(const Draft& draft, const Section& section) {
  Random random = draft.random_for("motif", section);
  const int halves = 4 * draft.direction.beats_per_bar;
  const int stops = std::clamp(nearest(3.5 + 3 * draft.direction.density + random.uniform()), 3, halves - 3);
  const Trace trace = draft.direction.motif_path
                          ? trace_path(draft, section, stops, random)
                          : trace_skyline(draft.frames.read(clearest_frame(draft, section)), stops, random);
  const auto [low, high] = std::ranges::minmax(trace.heights);
  Motif motif{{0}, std::vector(stops, 1)};
  int leap = 0;
  for (int i = 1; i < stops; ++i) {
    // Singable: no leap past a fifth, a step back after a big one, and no note three times.
    int move = std::clamp(
        nearest(4.4 * (trace.heights[i] - trace.heights[0]) / (high - low + 1e-12)) - motif.steps.back(), -4, 4);
    if (std::abs(leap) > 2) move = leap > 0 ? -1 : 1;
    if (move == 0 && leap == 0) move = trace.heights[i] > trace.heights[i - 1] ? 1 : -1;
    motif.steps.push_back(motif.steps.back() + (leap = move));
  }
  // The notes at the strongest readings are held longest, and the last takes what is left.
  std::vector<int> order(stops - 1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int i) { return trace.weights[i]; });
  int spare = halves - std::max(3, halves / 4) - (stops - 1);
  for (int rank = 0; rank < count(order) && spare > 0; ++rank) {
    const int extra = std::min(spare, rank == 0 ? 2 : rank <= count(order) / 2 + 1 ? 1 : 0);
    motif.lengths[order[rank]] += extra;
    spare -= extra;
  }
  motif.lengths.back() = halves - std::reduce(motif.lengths.begin(), motif.lengths.end() - 1) - 1;
  return motif;
}

enum class Treatment { kPlain, kSequence, kInverted, kFragment, kOrnamented, kClosing, kRest };

Motif treated(Motif motif, Treatment treatment) {
  auto& [steps, lengths] = motif;
  if (treatment == Treatment::kInverted) {
    for (int& step : steps) step = -step;
  } else if (treatment == Treatment::kFragment) {
    // Its head, twice, the second time a step higher.
    steps = {steps[0], steps[1], steps[2], steps[0] + 1, steps[1] + 1, steps[2] + 1};
    lengths = {lengths[0], lengths[1], std::max(2, 8 - lengths[0] - lengths[1]), lengths[0], lengths[1], 4};
  } else if (treatment == Treatment::kOrnamented) {
    for (int i = count(steps) - 2; i >= 0; --i) {
      if (lengths[i] < 2) continue;
      const int between = std::abs(steps[i + 1] - steps[i]) > 1 ? (steps[i] + steps[i + 1]) / 2
                                                                : steps[i + 1] + (steps[i + 1] >= steps[i] ? 1 : -1);
      lengths[i] -= 1;
      steps.insert(steps.begin() + i + 1, between);
      lengths.insert(lengths.begin() + i + 1, 1);
    }
  } else if (treatment == Treatment::kClosing) {
    const int kept = std::min(count(steps), 4);
    lengths[kept - 1] = std::reduce(lengths.begin() + kept - 1, lengths.end());
    steps.resize(kept);
    lengths.resize(kept);
    steps.back() = steps[kept - 2] - 1;
  }
  return motif;
}

// A section's phrases, two bars each. Later visits develop the motif further, and calm ones leave more space.
Treatment treatment_for(const Section& section, int phrase) {
  using enum Treatment;
  constexpr Treatment kPlans[][6] = {{kPlain, kSequence, kFragment, kClosing, kRest, kInverted},
                                     {kPlain, kOrnamented, kInverted, kClosing, kRest, kSequence},
                                     {kOrnamented, kFragment, kSequence, kClosing, kRest, kPlain},
                                     {kPlain, kRest, kSequence, kClosing, kRest, kInverted}};
  return kPlans[section.intensity < 0.2 ? 3 : section.visit % 3][phrase % 6];
}

int scale_note(const Tonality& key, int from, int steps) {
  int degree = 7 * ((from - key.tonic) / 12 - 1);
  while (key.tonic + key.semitones(degree) < from) ++degree;
  return key.tonic + key.semitones(degree + steps);
}

void sing(Draft& draft, const Motif& motif, double beat, double last_beat, int centre) {
  const Take& music = draft.music;
  const auto [lowest, highest] = std::ranges::minmax(motif.steps);
  const int first = music.chord_at(music.time_of(beat)).chord.nearest_note(centre - 0.85 * (lowest + highest));
  for (int i = 0; i < count(motif.steps) && beat < last_beat - 0.4; beat += motif.lengths[i++] / 2.0) {
    const Sample at = music.time_of(beat);
    Sample end = music.time_of(std::min(beat + motif.lengths[i] / 2.0, last_beat));
    if (!draft.plays(Part::kLead, at)) continue;
    // A long note that starts just before a change of chord anticipates the new one.
    const ChordSpan& now = music.chord_at(at);
    const ChordSpan& span = motif.lengths[i] > 2 ? music.chord_at(music.time_of(beat + 0.5)) : now;
    int pitch = scale_note(span.key, first, motif.steps[i]);
    const bool grates = span.chord.holds(pitch - 1) || span.chord.holds(pitch + 1);
    const bool exposed = motif.lengths[i] > 2 || (motif.lengths[i] == 2 && grates);
    const bool foreign = std::ranges::any_of(span.chord.intervals,
                                             [&](int step) { return !span.key.scale().holds(span.chord.root + step); });
    if (exposed || (foreign && grates)) pitch = span.chord.nearest_note(pitch - 0.1);
    // Held into a chord that it would rub against, it stops there.
    const Chord& next = music.chord_at(end - 1).chord;
    if (!next.holds(pitch) && (next.holds(pitch - 1) || next.holds(pitch + 1))) end = std::min(end, span.end);
    const double arch = std::sin(kPi * (i + 0.7) / (count(motif.steps) + 0.4));
    draft.add(Part::kLead, at, end, pitch, 0.62 + 0.3 * arch + (motif.steps[i] == highest ? 0.08 : 0));
  }
}

}  // namespace

void write_melody(Draft& draft) {
  Take& music = draft.music;
  for (const Section& section : music.sections) {
    if (section.material == count(music.motifs)) music.motifs.push_back(motif_of(draft, section));
    const auto bars = draft.bars_of(section);
    const double section_end = music.beat_at(std::min(section.end, draft.cadence));
    int phrase = 0;
    for (size_t b = 0; b < bars.size() && bars[b].first_beat < section_end; ++phrase) {
      const int first = bars[b].first_beat;
      // A phrase waits for the light, so that the motif is heard from its beginning.
      if (draft.is_dark(music.time_of(first + 0.5))) {
        ++b, --phrase;
        continue;
      }
      while (b < bars.size() && bars[b].first_beat < first + 2 * draft.direction.beats_per_bar - 1) ++b;
      const double last = std::min<double>(b < bars.size() ? bars[b].first_beat : INFINITY, section_end);
      const Treatment treatment =
          phrase > 1 && last == section_end ? Treatment::kClosing : treatment_for(section, phrase);
      const int lift = treatment == Treatment::kSequence   ? 3
                       : treatment == Treatment::kFragment ? 4
                       : treatment == Treatment::kClosing  ? -1
                                                           : 0;
      if (treatment != Treatment::kRest)
        sing(draft, treated(music.motifs[section.material], treatment), first, last, section.lead_centre + lift);
    }
  }

  // The last note is the final chord's root, as near as can be to where the tune left off.
  const auto& notes = music.notes[Part::kLead];
  const int near = !notes.empty() && notes.back().end > draft.cadence - draft.clock.samples(2)
                       ? notes.back().pitch
                       : music.sections.back().lead_centre;

  const ChordSpan& last = music.chord_at(draft.cadence);
  if (!draft.is_cast(draft.cadence) || draft.plays(Part::kLead, draft.cadence))
    draft.add(Part::kLead, draft.cadence, last.end, note_from(near - 6, last.chord.root), 0.7);
}

}  // namespace sonoreel
