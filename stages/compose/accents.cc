// Cuts: how much each one weighs, and how the music marks it.

#include "stages/compose/draft.h"
#include "stages/compose/geometric_rhythm.h"

namespace sonoreel {
namespace {

struct Accent {
  Sample at;
  double weight;
  bool is_hard;  // a cut or a hit, and not a blend
};

// Lesbros's geometric accelerando, climbing through the chord and arriving on the cut.
void lead_in(Draft& draft, const Accent& accent, Sample earliest) {
  Take& music = draft.music;
  const double arrival = music.beat_at(accent.at);
  const double beats =
      std::min(draft.direction.beats_per_bar * 1.0, std::floor(arrival - music.beat_at(earliest) + 1e-6));
  const Sample start = music.time_of(arrival - beats);
  if (beats < 2 || draft.is_dark(start) || draft.is_dark(accent.at - 1)) return;
  for (const Part part : {Part::kArp, Part::kKick, Part::kTick})
    draft.clear(part, start + (part == Part::kKick ? 1 : 0), accent.at);
  const GeometricRhythm rhythm(beats < 3 ? 4 : 6 + nearest(2 * draft.density_at(start)), 2);
  int pitch = music.section_at(start).pad_centre - 4;
  double done = 0;
  for (const double cell : rhythm.cells()) {
    const Sample at = start + std::llround(done * static_cast<double>(accent.at - start));
    const Sample end = at + std::llround(cell * static_cast<double>(accent.at - start));
    do {
      ++pitch;
    } while (!music.chord_at(at).chord.holds(pitch));
    const double swell = accent.weight * mix(0.45, 1.0, done);
    const bool directed = draft.is_cast(at);
    if (!directed || draft.plays(Part::kArp, at)) draft.add(Part::kArp, at, end, pitch, swell);
    if (!directed || draft.plays(Part::kTick, at)) draft.add(Part::kTick, at, end, kTickNote, 0.7 * swell);
    done += cell;
  }
}

void strike(Draft& draft, const Accent& accent, int& last_pitch) {
  const Take& music = draft.music;
  // The chord of the beat that the cut belongs to, even if it falls a little before it.
  const Sample heard = accent.at + draft.clock.samples(0.12);
  const Chord& chord = music.chord_at(heard).chord;
  const FrameMeasure& frame = draft.reading.measures[draft.clock.frame_at(accent.at)];
  // A brighter shot rings higher.
  int pitch =
      chord.nearest_note(draft.direction.writing[Part::kLead].centre() - 1.5 + 16 * std::sqrt(frame.colour.luma()));
  if (pitch == last_pitch) pitch = chord.nearest_note(pitch - 3.6);
  last_pitch = pitch;
  const Sample ring = draft.clock.samples(1 + 2 * accent.weight);
  const double velocity = mix(0.3, 1.0, accent.weight) * (accent.is_hard ? 1 : 0.6);
  draft.add(Part::kAccent, accent.at, accent.at + ring, pitch, velocity);
  if (accent.is_hard) draft.add(Part::kTick, accent.at, accent.at + ring / 8, kTickNote, mix(0.6, 1.0, accent.weight));
  if (accent.weight < kBigCut || !accent.is_hard) return;
  draft.add(Part::kAccent, accent.at, accent.at + ring, chord.nearest_note(pitch - 8), 0.7 * velocity);
  if (draft.direction.crashes) draft.add(Part::kTick, accent.at, accent.at + ring, kCrashNote, accent.weight);
  draft.add(Part::kImpact, accent.at, accent.at + ring, note_from(31, chord.bass), accent.weight);
}

}  // namespace

void weigh_shots(Draft& draft) {
  const Clock& clock = draft.clock;
  auto& shots = draft.music.shots;
  shots.push_back({0, 0, clock.length(), "start"});
  std::vector<double> claims = {-1};
  for (const Transition& transition : draft.reading.transitions) {
    const Sample at = clock.start(transition.frame);
    const double before = draft.music.intensity_at(at - clock.samples(1.2));
    const double after = draft.music.intensity_at(at + clock.samples(1));
    const double awaited = ramp(clock.seconds(at - shots.back().start), 1, 6);
    const bool opens_section = draft.music.section_at(at).start == at;
    const double claim = 0.4 * transition.contrast + 0.35 * after + 0.5 * std::max(after - before, 0.0) +
                         0.1 * awaited + (opens_section ? 0.25 : 0);
    claims.push_back(transition.kind() == Transition::Kind::kCut ? claim : 0.5 * claim);
    shots.back().end = at;
    shots.push_back({transition.frame, at, clock.length(), std::string(transition.name()),
                     std::clamp(0.55 * claims.back(), 0.05, 0.55)});
  }

  // Most cuts pass. One is struck if it outweighs the others near it, and is big if it outweighs them further off too.
  const double amount = draft.direction.accents;
  const auto stands_out = [&](int i, double seconds) {
    for (const int way : {-1, 1}) {
      for (int j = i + way;
           j > 0 && j < count(shots) && std::abs(shots[j].start - shots[i].start) < clock.samples(seconds); j += way) {
        if (std::pair(claims[j], -j) > std::pair(claims[i], -i)) return false;
      }
    }
    return true;
  };
  for (int i = 1; i < count(shots) && amount > 0; ++i) {
    if (amount < 1 &&
        (claims[i] < 0.8 * (1 - amount) * std::min(1.0, 0.4 + amount) || !stands_out(i, 14 * (1 - amount))))
      continue;
    draft.marked.push_back(shots[i].start);
    if (shots[i].transition == "cut" && claims[i] >= 1 - 0.7 * amount && stands_out(i, 6 / amount))
      shots[i].weight = mix(kBigCut, 1.0, ramp(claims[i], 0.55, 1.1));
  }
}

void mark_cuts(Draft& draft) {
  std::vector<Accent> accents;
  const double strength = std::min(1.0, 2 * draft.direction.accents);
  for (const Shot& shot : draft.music.shots) {
    if (std::ranges::binary_search(draft.marked, shot.start))
      accents.push_back({shot.start, shot.weight * strength, shot.transition == "cut"});
  }
  const double finale = draft.direction.finale;
  if (!draft.is_dark(draft.cadence) && finale > 0) accents.push_back({draft.cadence, finale, finale >= kBigCut});
  for (const Cue& cue : draft.direction.cues) {
    if (cue.hit == 0 || cue.start >= draft.clock.length()) continue;
    std::erase_if(accents,
                  [&](const Accent& other) { return std::abs(other.at - cue.start) < draft.clock.rate() / 50; });
    accents.push_back({cue.start, cue.hit, true});
  }
  std::ranges::stable_sort(accents, {}, [](const Accent& accent) { return std::pair(accent.at, !accent.is_hard); });
  drop_repeats(accents, &Accent::at);

  Sample clear_from = 0;
  for (const Accent& accent : accents) {
    if (accent.weight < kBigCut || !draft.direction.accelerates) continue;
    lead_in(draft, accent, clear_from);
    clear_from = accent.at + draft.clock.rate() / 2;
  }
  int last_pitch = 0;
  for (const Accent& accent : accents) strike(draft, accent, last_pitch);
}

}  // namespace sonoreel
