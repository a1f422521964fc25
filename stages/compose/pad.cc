// The held chords: four voices that move as little as they can, and now and then a moment late or early.
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

constexpr int kVoices = 4;
using Voicing = std::array<int, kVoices>;

double cost_of(const Voicing& voicing, const Chord& chord, const Voicing* before, int centre) {
  double cost = 0;
  double mean = 0;
  for (int v = 0; v < kVoices; ++v) {
    mean += 1.0 * voicing[v] / kVoices;
    if (before != nullptr) cost += std::abs(voicing[v] - (*before)[v]);
    if (v == 0) continue;
    // Close notes are mud low down, and a semitone grates anywhere.
    const int gap = voicing[v] - voicing[v - 1];
    const int least_gap = voicing[v - 1] < 48 ? 7 : voicing[v - 1] < 55 ? 5 : voicing[v - 1] < 62 ? 3 : 2;
    cost += gap < least_gap ? 25 : gap > 9 ? 3 : 0;
  }
  for (const int interval : chord.intervals) {
    const bool voiced = std::ranges::any_of(voicing, [&](int note) { return wrap(note - chord.root, 12) == interval; });
    if (!voiced) cost += interval == 7 ? 5 : interval == 3 || interval == 4 ? 30 : 12;
  }
  return cost + 2.2 * std::abs(mean - centre);
}

Voicing voice(const Chord& chord, const Voicing* before, int centre) {
  std::vector<int> notes;
  // A bare fifth or a lone note needs more room to find four.
  for (int reach = 12; count(notes) < kVoices + 2; reach += 6) {
    notes.clear();
    for (int note = centre - reach; note <= centre + reach; ++note) {
      if (chord.holds(note)) notes.push_back(note);
    }
  }
  Voicing best{};
  double least = INFINITY;
  for (int a = 0; a < count(notes); ++a) {
    for (int b = a + 1; b < count(notes); ++b) {
      for (int c = b + 1; c < count(notes); ++c) {
        for (int d = c + 1; d < count(notes); ++d) {
          const Voicing voicing = {notes[a], notes[b], notes[c], notes[d]};
          const double cost = cost_of(voicing, chord, before, centre);
          if (cost < least) least = cost, best = voicing;
        }
      }
    }
  }
  return best;
}

// Every moment at which the chord, the register or who plays can change.
std::vector<Sample> changes_of(const Draft& draft) {
  std::vector<Sample> changes = {draft.clock.length()};
  for (const ChordSpan& span : draft.music.chords) changes.push_back(span.start);
  for (const Section& section : draft.music.sections) changes.push_back(section.start);
  for (const Cue& cue : draft.direction.cues) {
    // In a revision the beats do not meet a cue, so only one that stops the sound breaks a chord.
    const bool breaks = draft.kept_beats.empty() ? cue.is_span() : cue.silence || cue.layers;
    if (breaks && cue.start < cue.end) changes.insert(changes.end(), {cue.start, cue.end});
  }
  std::ranges::sort(changes);
  drop_repeats(changes);
  return changes;
}

}  // namespace

void write_pad(Draft& draft) {
  const Take& music = draft.music;
  std::vector<Note>& notes = draft.music.notes[Part::kPad];

  const std::vector<Sample> changes = changes_of(draft);
  Voicing before{};
  std::array<size_t, kVoices> held{};  // each voice's latest note
  int centre = 0;                      // of the last voicing, or 0 after a rest
  for (size_t i = 0; i + 1 < changes.size(); ++i) {
    const Sample start = changes[i];
    const Sample end = changes[i + 1];
    if (!draft.plays(Part::kPad, start) || draft.is_kept(music.section_at(start))) {
      centre = 0;
      continue;
    }
    const Chord& chord = music.chord_at(start).chord;
    const bool flows = std::abs(music.section_at(start).pad_centre - centre) < 5;
    centre = music.section_at(start).pad_centre;
    const Voicing voicing = voice(chord, flows ? &before : nullptr, centre);
    const bool directed = draft.direction.cue_at(start, [](const Cue& c) { return c.is_span(); }) != nullptr ||
                          draft.direction.cue_at(start - 1, [](const Cue& c) { return c.is_span(); }) != nullptr;
    const double beat = music.beat_at(start);
    Random random = draft.random_at(Part::kPad, beat);
    bool may_linger = flows && !directed && music.beat_at(end) - beat >= 2.9 && start != draft.cadence;
    for (int v = kVoices - 1; v >= 0; --v) {
      const int step = voicing[v] - before[v];
      if (flows && step == 0 && !directed) {
        notes[held[v]].end = end;
        continue;
      }
      Sample entry = start;
      if (may_linger && std::abs(step) <= 2 && !chord.holds(before[v]) && random.chance(step < 0 ? 0.55 : 0.2)) {
        // A suspension holds the old note over the change and falls a step. An anticipation rises before it.
        entry = std::max(music.time_of(beat + (step < 0 ? 1 : -0.5)), notes[held[v]].start + 1);
        notes[held[v]].end = entry;
        may_linger = false;
      }
      held[v] = notes.size();
      notes.push_back({entry, end, std::clamp(voicing[v], 0, 127), v == kVoices - 1 ? 0.9F : 0.75F});
    }
    before = voicing;
  }
  std::ranges::stable_sort(notes, {}, &Note::start);
}

}  // namespace sonoreel
