// The tune: a motif traced through the picture, then stated, varied and closed in phrases.

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// The height that a trajectory reads at each of its stops.
using Trace = std::vector<double>;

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
    trace.push_back(height / weight);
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
    trace.push_back(luma + 1e-4 * random.uniform());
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

// The rhythm is one of the style's, and the picture gives the rise and fall.
Motif motif_of(const Draft& draft, const Section& section) {
  Random random = draft.random_for("motif", section);
  const int metre = draft.direction.beats_per_bar;
  const auto& rhythms =
      draft.direction.writing[Part::kLead]
          .figures[level_of(mix(0.5, section.intensity, 0.7) + draft.density_at(section.start) - 0.5)];
  const Figure& rhythm = rhythms[random.below(count(rhythms))];
  Motif motif;
  for (int bar = 0; bar < 2; ++bar) {
    for (const Figure::Event& event : rhythm.bar(bar, metre, metre))
      motif.push_back({0, bar * metre + event.beat, event.length});
  }
  const int stops = count(motif);
  if (stops < 2) return motif;
  const Trace trace = draft.direction.motif_path
                          ? trace_path(draft, section, stops, random)
                          : trace_skyline(draft.frames.read(clearest_frame(draft, section)), stops, random);
  const auto [low, high] = std::ranges::minmax(trace);
  int leap = 0;
  for (int i = 1; i < stops; ++i) {
    // Singable: no leap past a fifth, nor past a third from a quick note; a step back after a big one; no note three
    // times.
    const int reach = motif[i].beat - motif[i - 1].beat < 0.6 ? 2 : 4;
    int move =
        std::clamp(nearest(4.4 * (trace[i] - trace[0]) / (high - low + 1e-12)) - motif[i - 1].step, -reach, reach);
    if (std::abs(leap) > 2) move = leap > 0 ? -1 : 1;
    if (move == 0 && leap == 0) move = trace[i] > trace[i - 1] ? 1 : -1;
    motif[i].step = motif[i - 1].step + (leap = move);
    motif[i - 1].length = std::min(motif[i - 1].length, motif[i].beat - motif[i - 1].beat);
  }
  return motif;
}

enum class Treatment { kPlain, kAnswer, kSequence, kFragment, kOrnamented, kClosing, kRest };

Motif treated(Motif motif, Treatment treatment, int metre) {
  const auto second = std::ranges::find_if(motif, [&](const MotifNote& note) { return note.beat >= metre; });
  Motif head(motif.begin(), second);
  if (head.empty()) return motif;
  head.back().length = std::min(head.back().length, metre - head.back().beat);
  if (treatment == Treatment::kAnswer) {
    // The same start, and then the other way.
    const int pivot = motif[(motif.size() - 1) / 2].step;
    for (size_t i = (motif.size() + 1) / 2; i < motif.size(); ++i) motif[i].step = 2 * pivot - motif[i].step;
  } else if (treatment == Treatment::kFragment) {
    motif = head;
    for (const MotifNote& note : head) motif.push_back({note.step + 1, note.beat + metre, note.length});
  } else if (treatment == Treatment::kOrnamented) {
    for (int i = count(motif) - 2; i >= 0; --i) {
      if (motif[i].length < 1) continue;
      const int goal = motif[i + 1].step;
      const int passing =
          std::abs(goal - motif[i].step) > 1 ? (motif[i].step + goal) / 2 : goal + (goal >= motif[i].step ? 1 : -1);
      motif[i].length -= 0.5;
      motif.insert(motif.begin() + i + 1, {passing, motif[i].beat + motif[i].length, 0.5});
    }
  } else if (treatment == Treatment::kClosing) {
    motif = head;
    motif.push_back({head.back().step - 1, 1.0 * metre, std::max(metre - 1.0, 1.0)});
  }
  return motif;
}

// Four phrases of two bars make a period: a statement, an answer, the statement again and a close. A second period
// takes the motif further, and so does a later visit.
Treatment treatment_for(const Section& section, int phrase) {
  using enum Treatment;
  constexpr Treatment kPlans[][8] = {{kPlain, kAnswer, kPlain, kClosing, kSequence, kFragment, kOrnamented, kClosing},
                                     {kPlain, kAnswer, kOrnamented, kClosing, kRest, kFragment, kSequence, kClosing},
                                     {kPlain, kSequence, kFragment, kClosing, kOrnamented, kAnswer, kRest, kClosing},
                                     {kPlain, kRest, kAnswer, kClosing, kRest, kSequence, kRest, kClosing}};
  return kPlans[section.intensity < 0.15 ? 3 : section.visit % 3][phrase % 8];
}

int scale_note(const Tonality& key, int from, int steps) {
  int degree = 7 * ((from - key.tonic) / 12 - 1);
  while (key.tonic + key.semitones(degree) < from) ++degree;
  return key.tonic + key.semitones(degree + steps);
}

// A note that is exposed, by its length or by its place in the bar, belongs to the chord. The others may pass.
int fitted(int pitch, const ChordSpan& span, const MotifNote& note, int before) {
  const Chord& chord = span.chord;
  const bool grates = chord.holds(pitch - 1) || chord.holds(pitch + 1);
  const bool exposed = note.length > 1 || (grates && (note.length == 1 || std::fmod(note.beat, 2) == 0));
  const bool foreign =
      std::ranges::any_of(chord.intervals, [&](int step) { return !span.key.scale().holds(chord.root + step); });
  // It keeps going the way that it was, where it can.
  return exposed || (foreign && grates) ? chord.nearest_note(pitch + (pitch > before ? 0.6 : -0.6)) : pitch;
}

struct Phrase {
  Motif motif;
  double first_beat;
  double last_beat;
  int centre;
  bool closes = false;
  bool answers = false;  // speech, and so is heard even in a section that has no tune
};

void sing(Draft& draft, const Phrase& phrase) {
  const auto& [motif, first_beat, last_beat, centre, closes, answers] = phrase;
  const Take& music = draft.music;
  const Writing& writing = draft.direction.writing[Part::kLead];
  const auto [lowest, highest] = std::ranges::minmax(motif, {}, &MotifNote::step);
  const int first = music.chord_at(music.time_of(first_beat + motif[0].beat))
                        .chord.nearest_note(centre - 0.85 * (lowest.step + highest.step));
  int before = first;
  for (int i = 0; i < count(motif) && first_beat + motif[i].beat < last_beat - 0.2; ++i) {
    const MotifNote& note = motif[i];
    const double beat = first_beat + note.beat;
    const Sample written = music.time_of(beat);
    if (!draft.plays(Part::kLead, written) && (!answers || draft.is_cast(written))) continue;
    // A long note that starts just before a change of chord anticipates the new one.
    const ChordSpan& span = music.chord_at(music.time_of(note.length > 1 ? beat + 0.5 : beat));
    int pitch = fitted(scale_note(span.key, first, note.step), span, note, before);
    if (closes && i + 1 == count(motif) && span.chord.root == span.key.tonic)
      pitch = note_from(before - 6, span.key.tonic);
    while (pitch > writing.high + 2) {
      const int lower = span.chord.nearest_note(pitch - 4);
      pitch = lower < pitch ? lower : pitch - 12;
    }
    // Held into a chord that it would rub against, it stops there.
    Sample end = music.time_of(std::min(beat + note.length * writing.gate, last_beat));
    const Chord& next = music.chord_at(end - 1).chord;
    if (!next.holds(pitch) && (next.holds(pitch - 1) || next.holds(pitch + 1))) end = std::min(end, span.end);
    const double arch = std::sin(kPi * (i + 0.7) / (count(motif) + 0.4));
    const double velocity = (0.62 + 0.3 * arch + (note.step == highest.step ? 0.08 : 0)) *
                            draft.random_at(Part::kLead, beat).between(0.93, 1);
    draft.add(Part::kLead, draft.played_at(Part::kLead, beat), end, before = pitch,
              velocity * mix(0.8, 1.0, music.intensity_at(written)));
  }
}

// Where the tune would leave a pause in the speech empty, the head of the motif answers.
void answer_speech(Draft& draft) {
  const Take& music = draft.music;
  const auto& speech = draft.direction.speech;
  const int metre = draft.direction.beats_per_bar;
  for (size_t i = 0; i < speech.size(); ++i) {
    const Sample until =
        std::min(i + 1 < speech.size() ? speech[i + 1].start - draft.clock.rate() / 4 : INT64_MAX, draft.cadence);
    const double first = std::ceil(music.beat_at(speech[i].end + draft.clock.rate() / 8));
    const auto next = std::ranges::lower_bound(music.notes[Part::kLead], speech[i].end, {}, &Note::start);
    const double resumes = next != music.notes[Part::kLead].end() && next->start < until ? music.beat_at(next->start)
                                                                                         : music.beat_at(until);
    const Section& section = music.section_at(speech[i].end);
    const Motif& head = music.motifs[section.material];
    if (resumes - first < 1.5 || head.empty()) continue;
    const double rest = std::floor(head[0].beat);
    sing(draft, {treated(head, Treatment::kClosing, metre), first - rest, std::min(first + metre + 2, resumes),
                 section.lead_centre, false, true});
  }
}

}  // namespace

void write_melody(Draft& draft) {
  Take& music = draft.music;
  for (const Section& section : music.sections) {
    Motif& motif = music.motifs[section.material];
    if (draft.is_kept(section)) continue;
    if (motif.empty()) motif = motif_of(draft, section);
    const auto bars = draft.bars_of(section);
    const double section_end = music.beat_at(std::min(section.end, draft.cadence));
    // The accompaniment opens a film that has time for that.
    const bool waits = section.start == 0 && count(bars) >= 6 && !draft.is_cast(0) && section.parts[Part::kArp] &&
                       draft.direction.played[Part::kArp];
    int phrase = 0;
    for (size_t b = waits ? 2 : 0; !motif.empty() && b < bars.size() && bars[b].first_beat < section_end; b += 2) {
      // A phrase waits for the light, so that the motif is heard from its beginning.
      if (draft.is_dark(music.time_of(bars[b].first_beat + 2.5))) continue;
      const double last = std::min<double>(b + 2 < bars.size() ? bars[b + 2].first_beat : INFINITY, section_end);
      const Treatment treatment =
          phrase > 1 && last == section_end ? Treatment::kClosing : treatment_for(section, phrase);
      const int lift = treatment == Treatment::kSequence ? 3 : treatment == Treatment::kFragment ? 4 : 0;
      if (treatment != Treatment::kRest) {
        sing(draft, {treated(motif, treatment, draft.direction.beats_per_bar), 1.0 * bars[b].first_beat, last,
                     section.lead_centre + lift, treatment == Treatment::kClosing});
      }
      ++phrase;
    }
  }
  // The last note is the final chord's root, as near as can be to where the tune left off.
  const auto& notes = music.notes[Part::kLead];
  const int near = !notes.empty() && notes.back().end > draft.cadence - draft.clock.samples(2)
                       ? notes.back().pitch
                       : music.sections.back().lead_centre;

  const ChordSpan& last = music.chord_at(draft.cadence);
  const bool has_tune = draft.direction.writing[Part::kLead].enters <= 1;
  if (has_tune) answer_speech(draft);
  if ((has_tune && !draft.is_cast(draft.cadence)) || draft.plays(Part::kLead, draft.cadence))
    draft.add(Part::kLead, draft.cadence, last.end, note_from(near - 6, last.chord.root), 0.7);
}

}  // namespace sonoreel
