// What lands, stops or appears inside a shot is struck on its frame, where it is in the picture.
#include <numeric>
#include <utility>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// Blows closer than this are heard as a rhythm, if there are a few.
constexpr double kLongestGap = 1.5;
constexpr int kShortestRun = 4;

struct Blow {
  Sample at;
  double weight;
  float pan;
  float height;
};

void play(Draft& draft, Part part, const Blow& blow, double seconds, int pitch, double velocity) {
  if (draft.is_cast(blow.at) && !draft.plays(part, blow.at)) return;
  Note& note = draft.add(part, blow.at, blow.at + draft.clock.samples(seconds), pitch, velocity);
  // What is deep stays in the middle.
  if (part != Part::kKick && part != Part::kImpact) note.pan = blow.pan;
}

// The picture is the drummer: its blows take the place of the patterns, and play up and down the chord.
void play_as_rhythm(Draft& draft, std::span<const Blow> run) {
  const Sample margin = draft.clock.samples(0.15);
  for (const Part part : {Part::kKick, Part::kTick, Part::kArp})
    draft.clear(part, run.front().at - margin, run.back().at + margin);
  // The bass and the tune keep the notes that fall with a blow, and hold them.
  for (const Part part : {Part::kBass, Part::kLead}) {
    Note* held = nullptr;
    std::vector<Note>& notes = draft.music.notes[part];
    const auto from = [&](Sample at) { return std::ranges::lower_bound(notes, at, {}, &Note::start); };
    for (Note& note : std::span(from(run.front().at - draft.clock.samples(kLongestGap)), from(run.back().at))) {
      if (note.end <= note.start) continue;
      const auto next = std::ranges::lower_bound(run, note.start - margin / 2, {}, &Blow::at);
      const bool between = next != run.begin() && next != run.end() && next->at > note.start + margin / 2;
      if (!between || (part == Part::kBass && draft.music.chord_at(note.start).start == note.start)) {
        held = &note;
      } else if (const Sample end = std::exchange(note.end, note.start);
                 held != nullptr && draft.music.chord_at(end - 1).chord.holds(held->pitch)) {
        held->end = std::min(std::max(held->end, end), held->start + draft.clock.samples(kLongestGap));
      }
    }
  }
  for (int i = 0; i < count(run); ++i) {
    const Blow& blow = run[i];
    const Chord& chord = draft.music.chord_at(blow.at + margin).chord;
    play(draft, Part::kKick, blow, 0.25, kKickNote, blow.weight * (i % 2 == 0 ? 1 : 0.8));
    play(draft, Part::kTick, blow, 0.2, kTickNote, blow.weight);
    play(draft, Part::kArp, blow, 0.4,
         chord.nearest_note(draft.direction.writing[Part::kArp].centre() - 8.0 + 8 * blow.height +
                            std::array{0, 7, 4, 7}[i % 4]),
         blow.weight);
  }
}

// In a flurry, the drums follow the blows and the rest of the music carries on.
void play_as_fill(Draft& draft, std::span<const Blow> run) {
  const Sample margin = draft.clock.samples(0.1);
  for (const Blow& blow : run) {
    for (const Part part : {Part::kKick, Part::kTick}) draft.clear(part, blow.at - margin, blow.at + margin);
    play(draft, Part::kKick, blow, 0.25, kKickNote, blow.weight);
    play(draft, Part::kTick, blow, 0.2, kTickNote, blow.weight);
  }
}

// Whether the blows are what the shot is about: they keep time, or are strong, and no cut comes between them.
bool leads(const Draft& draft, std::span<const Blow> run, double strength) {
  const double middle = draft.clock.seconds(run[run.size() / 2].at);
  const bool pulsed = std::ranges::any_of(draft.reading.pulses, [&](const Pulse& pulse) {
    return middle > pulse.landings.front() && middle < pulse.landings.back();
  });
  return pulsed || (strength >= 0.75 && item_at(draft.music.shots, run.front().at).end > run.back().at);
}

void play_alone(Draft& draft, const Blow& blow) {
  // A note of a pattern just before or after it would sound like a stumble.
  const Sample margin = draft.clock.samples(0.12);
  for (const Part part : {Part::kKick, Part::kTick, Part::kArp}) draft.clear(part, blow.at - margin, blow.at + margin);
  const Chord& chord = draft.music.chord_at(blow.at + margin).chord;
  play(draft, Part::kAccent, blow, 0.5 + blow.weight, chord.nearest_note(66 + 18 * blow.height), 0.8 * blow.weight);
  play(draft, Part::kTick, blow, 0.2, kTickNote, blow.weight);
  if (blow.weight >= 0.85) play(draft, Part::kImpact, blow, 0.8, note_from(31, chord.bass), 0.6 * blow.weight);
}

}  // namespace

void mark_impacts(Draft& draft) {
  const double amount = draft.direction.impacts;
  if (amount == 0) return;
  std::vector<Blow> blows;
  std::vector<float> strengths;
  for (const Impact& impact : draft.reading.impacts) {
    blows.push_back({draft.clock.start(impact.frame), std::min(1.0, 2 * amount) * mix<double>(0.55, 1, impact.strength),
                     static_cast<float>(0.9 * (2 * impact.x - 1)), impact.y});
    strengths.push_back(impact.strength);
  }
  // From a half up, weaker and weaker ones are struck; at 1, all.
  const double least = 0.65 * std::min(2 - 2 * amount, 1.4 - 0.8 * amount);
  for (int first = 0, end = 0; first < count(blows); first = end) {
    for (end = first + 1; end < count(blows) && draft.clock.seconds(blows[end].at - blows[end - 1].at) < kLongestGap;)
      ++end;
    const double mean =
        std::reduce(strengths.begin() + first, strengths.begin() + end) / static_cast<float>(end - first);
    if (end - first >= kShortestRun && mean >= least - 0.15) {
      const auto run = std::span(blows).subspan(first, end - first);
      (leads(draft, run, mean) ? play_as_rhythm : play_as_fill)(draft, run);
      continue;
    }
    for (int i = first; i < end; ++i) {
      if (strengths[i] >= least) play_alone(draft, blows[i]);
    }
  }
}

}  // namespace sonoreel
