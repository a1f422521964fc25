// Progressions that lead somewhere.
#include <climits>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

using Degrees = std::vector<int>;

// The chords that lead home in each mode, best first. They are also the ones that show which mode it is.
Degrees cadence_degrees(int mode) {
  static const std::array<Degrees, 9> table = {
      {{4, 3}, {3, 6}, {1, 6}, {1, 4}, {6, 3}, {6, 4, 3}, {1, 6}, {4, 3}, {4, 3}}};
  return table[mode];
}

// How good a step from one root to another sounds, by how many degrees it rises: falling fifths and thirds and
// rising seconds drive forwards, and their opposites relax.
double pull(int from, int to) { return std::array{0.0, 2.4, 0.6, 3.2, 1.2, 2.2, 1.5}[wrap(to - from, 7)]; }

// Whether the chord on a degree has a perfect fifth.
bool is_stable(const Tonality& key, int degree) {
  return degree == 0 || key.semitones(degree + 4) - key.semitones(degree) == 7;
}

// Four chords from `first`, the last of which leads home.
Degrees walk(const Tonality& key, int first, Random& random) {
  const Degrees homeward = cadence_degrees(key.mode);

  std::vector<Degrees> options;
  std::vector<double> weights;
  for (int second = 0; second < 7; ++second) {
    for (int third = 0; third < 7; ++third) {
      for (int rank = 0; rank < count(homeward); ++rank) {
        const int last = homeward[rank];
        if (!is_stable(key, second) || !is_stable(key, third) || third == first || last == second) continue;
        options.push_back({first, second, third, last});
        // A phrase that never touches the tonic loses its key.
        const double homely = first == 0 || second == 0 || third == 0 ? 1 : 0.15;
        weights.push_back(homely * std::pow(pull(first, second) * pull(second, third) * pull(third, last), 1.3) /
                          (1 + rank));
      }
    }
  }
  return options[random.pick(weights)];
}

// A question, which is the material's own, and an answer that is new on each visit. The opening material starts at
// home, and the others mostly away from it.
Degrees progression(const Direction& direction, const Section& section, Random random) {
  const Tonality& key = section.key;
  if (const auto& known = direction.progressions[key.is_minor() ? 1 : 0]; !known.empty()) {
    // The answer sets out the same way, and closes.
    Degrees degrees = known[random.below(count(known))];
    const Degrees homeward = cadence_degrees(key.mode);
    const int lead = homeward[homeward[0] == degrees[1] ? 1 : 0];
    const Degrees answer = direction.loops ? degrees : Degrees{degrees[0], degrees[1], lead, 0};
    degrees.insert(degrees.end(), answer.begin(), answer.end());
    return degrees;
  }
  Degrees away;
  for (const int degree : {3, 5, 2, 1}) {
    if (is_stable(key, degree)) away.push_back(degree);
  }
  const auto elsewhere = [&] { return away[random.below(std::min(count(away), 3))]; };
  Degrees degrees = walk(key, section.material == 0 || random.chance(0.45) ? 0 : elsewhere(), random);
  random = random.fork(static_cast<uint64_t>(section.visit));
  const int answer = elsewhere();
  std::ranges::copy(walk(key, degrees[0] == 0 && answer != degrees.back() ? answer : 0, random),
                    std::back_inserter(degrees));
  return degrees;
}

Chord coloured(const Tonality& key, int degree, const Direction& direction, Random random) {
  Chord chord = key.chord_on(degree);
  if (!random.chance(direction.sevenths)) return chord;
  const bool has_ninth = key.semitones(degree + 1) - key.semitones(degree) == 2;
  if (has_ninth && random.fork("ninth").chance(direction.ninths)) return key.chord_on(degree, 5);
  if (!has_ninth || direction.ninths > 0 || (degree != 0 && random.chance(0.6))) return key.chord_on(degree, 4);
  chord.intervals.insert(chord.intervals.begin() + 1, 2);
  return chord;
}

// A chord before its key is final: a cue may still move it.
struct Slot {
  Sample start;
  int degree;
  bool leads_on;  // to the next section or the final chord, so its degree gives way to one that does that well
  Random colour;
  const Section* section;
  bool is_seam = false;  // the next chord is a kept one
};

// The degree that best leads to `next` without going back over the last two chords.
int link(const Tonality& key, int earlier, int before, int own, int next) {
  const Degrees homeward = cadence_degrees(key.mode);
  const auto merit = [&](int degree) {
    if (!is_stable(key, degree) || degree == next) return -1.0;
    const auto rank = std::ranges::find(homeward, degree) - homeward.begin();
    const double arrival = next != 0                ? pull(degree, next)
                           : rank < count(homeward) ? 40.0 / (3.0 + static_cast<double>(rank))
                                                    : 0.1;
    return arrival * (degree == before ? 0.02 : degree == earlier ? 0.3 : 1) * (degree == own ? 2.5 : 1);
  };
  return std::ranges::max(std::array{0, 1, 2, 3, 4, 5, 6}, {}, merit);
}

// The chord that an earlier take has at a moment, if that is kept.
const ChordSpan* kept_chord(const Draft& draft, Sample at) {
  const Passage* passage = span_at(draft.kept_chords, at);
  return passage != nullptr ? &passage->take->chord_at(at - passage->shift) : nullptr;
}

// The degree of a key on which a chord stands; the tonic, for one from outside it.
int degree_of(const Chord& chord, const Tonality& key) {
  int degree = 6;
  while (degree > 0 && wrap(key.tonic + key.semitones(degree), 12) != chord.root) --degree;
  return degree;
}

// Kept chords stand as they are, and the last new one before them leads to them.
void fit_to_kept_chords(const Draft& draft, std::vector<Slot>& slots) {
  for (int i = 0; i < count(slots); ++i) {
    const ChordSpan* kept = kept_chord(draft, slots[i].start);
    if (kept == nullptr) continue;
    slots[i].degree = degree_of(kept->chord, slots[i].section->key);
    slots[i].leads_on = false;
    if (i == 0 || kept_chord(draft, slots[i - 1].start) != nullptr) continue;
    slots[i - 1].leads_on = slots[i - 1].is_seam = true;
  }
}

std::vector<Slot> lay_slots(const Draft& draft) {
  std::vector<Slot> slots;
  int position = 0;
  const Section* before = nullptr;
  for (const Section& section : draft.music.sections) {
    const Degrees degrees = draft.is_kept(section)
                                ? Degrees{0}
                                : progression(draft.direction, section, draft.random_for("progression", section));
    // A scene that runs on goes on with its progression, and one that returns starts it again.
    if (before == nullptr || before->material != section.material) position = 0;
    before = &section;
    const size_t first = slots.size();
    int beats = INT_MAX / 2;
    for (const Bar& bar : draft.bars_of(section)) {
      const Sample start = draft.music.beats[bar.first_beat];
      if (start >= draft.cadence) break;
      // A shortened bar still counts as one.
      const int metre = draft.direction.beats_per_bar;
      const bool joins = span_at(draft.kept_chords, start) != span_at(draft.kept_chords, start - 1);
      if (joins || beats >= std::max(2, draft.direction.bars_per_chord * metre - std::min(2, metre - 1))) {
        const int index = position++ % count(degrees);
        slots.push_back({start, degrees[index], false,
                         draft.random_for("colour", section).fork(uint64_t{8} * (section.visit / 2) + index),
                         &section});
        beats = 0;
      }
      beats += bar.beats;
    }
    if (slots.size() > first + 1 && !draft.direction.loops) slots.back().leads_on = true;
  }
  if (slots.size() > 1) slots.back().leads_on = true;
  slots.push_back({draft.cadence, 0, false, draft.random, &draft.music.sections.back()});
  fit_to_kept_chords(draft, slots);
  for (int i = slots[0].is_seam ? 0 : 1; i + 1 < count(slots); ++i) {
    if (!slots[i].leads_on) continue;
    const Tonality& key = slots[i].section->key;
    // Before a change of key the phrase closes in its own, unless it has to reach a kept chord.
    const int next = slots[i].is_seam                   ? degree_of(kept_chord(draft, slots[i + 1].start)->chord, key)
                     : slots[i + 1].section->key == key ? slots[i + 1].degree
                                                        : 0;
    slots[i].degree = link(key, slots[std::max(i - 2, 0)].degree, slots[std::max(i - 1, 0)].degree,
                           slots[i].is_seam ? -1 : slots[i].degree, next);
  }
  return slots;
}

ChordSpan realise(const Draft& draft, const std::vector<Slot>& slots, Sample at) {
  if (const ChordSpan* kept = kept_chord(draft, at)) return {at, 0, kept->chord, kept->key};
  const Direction& direction = draft.direction;
  const Slot* slot = &item_at(slots, at);
  const Cue* keyed = direction.cue_at(at, [](const Cue& c) { return c.key.has_value(); });
  const Tonality key = keyed != nullptr ? keyed->key.value_or(Tonality()) : slot->section->key;
  if (const Cue* cue = direction.cue_at(at, [](const Cue& c) { return !c.chords.empty(); })) {
    return {at, 0, cue->chords[(at - cue->start) * count(cue->chords) / (cue->end - cue->start)], key};
  }
  const bool last = slot == &slots.back();
  if (!direction.chords.empty() && keyed == nullptr)
    return {at, 0, direction.chords[last ? 0 : (slot - slots.data()) % count(direction.chords)], key};
  if (last) return {at, 0, key.chord_on(0), key};

  // In a cue's key, the degree may have become a diminished chord. The one a third below takes its place.
  int degree = slot->degree;
  while (!is_stable(key, degree)) degree = wrap(degree - 2, 7);
  return {at, 0, coloured(key, degree, direction, slot->colour), key};
}

}  // namespace

void write_harmony(Draft& draft) {
  const std::vector<Slot> slots = lay_slots(draft);

  std::vector<Sample> changes;
  changes.reserve(slots.size());
  for (const Slot& slot : slots) changes.push_back(slot.start);
  for (const Cue& cue : draft.direction.cues) {
    if (cue.start >= cue.end || (!cue.key && cue.chords.empty())) continue;
    const int chords = std::max(count(cue.chords), 1);
    for (int i = 0; i <= chords; ++i) changes.push_back(cue.start + scale_up(cue.end - cue.start, i, chords));
  }
  for (const Passage& passage : draft.kept_chords) {
    changes.insert(changes.end(), {passage.start, passage.end});
    const ChordSpan* last = &passage.take->chord_at(passage.end - passage.shift - 1);
    for (const ChordSpan* span = &passage.take->chord_at(passage.start - passage.shift); span < last; ++span)
      changes.push_back(span->end + passage.shift);
  }
  std::ranges::sort(changes);
  auto& chords = draft.music.chords;
  for (const Sample at : changes) {
    if (at >= draft.clock.length()) break;
    ChordSpan span = realise(draft, slots, at);
    span.end = draft.clock.length();
    if (!chords.empty() && chords.back().chord == span.chord && chords.back().key == span.key) continue;
    if (!chords.empty()) chords.back().end = at;
    chords.push_back(std::move(span));
  }
  for (Section& section : draft.music.sections)
    section.key = draft.music.chord_at((section.start + section.end) / 2).key;
  // Cues can leave no room for the film's own key.
  if (std::ranges::count(chords, draft.music.key, &ChordSpan::key) == 0) draft.music.key = chords[0].key;
}

}  // namespace sonoreel
