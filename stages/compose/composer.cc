#include "stages/compose/composer.h"

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// Keeps every note inside the film and out of its darkness, and makes each part playable from a keyboard.
void tidy(Draft& draft) {
  for (std::vector<Note>& notes : draft.music.notes) {
    std::vector<Note> lit;
    for (Note note : notes) {
      note.end = std::min(note.end, draft.clock.length());
      note.velocity = std::clamp(note.velocity, 0.01F, 1.F);
      const bool held = &notes == &draft.music.notes[Part::kPad] || &notes == &draft.music.notes[Part::kBass];
      const bool struck = &notes == &draft.music.notes[Part::kAccent] || &notes == &draft.music.notes[Part::kImpact];
      for (const auto& [from, to] : draft.darkness) {
        if (struck || to <= note.start || from >= note.end) continue;
        if (from > note.start) lit.push_back({note.start, from, note.pitch, note.velocity, note.pan});
        note.start = held ? to : note.end;
      }
      if (note.start >= 0 && note.start < note.end) lit.push_back(note);
    }
    std::ranges::stable_sort(lit, {}, &Note::start);
    std::array<Note*, 128> sounding{};
    for (Note& note : lit) {
      if (Note* before = std::exchange(sounding[note.pitch], &note); before != nullptr && before->end > note.start) {
        before->end = note.start;
        if (before->start == note.start) note.velocity = std::max(note.velocity, before->velocity);
      }
    }
    std::erase_if(lit, [](const Note& note) { return note.end <= note.start; });
    notes = std::move(lit);
  }
}

}  // namespace

bool Draft::plays(Part part, Sample at) const {
  const Cue* cue = direction.cue_at(at, [](const Cue& c) { return c.layers.has_value(); });
  return cue != nullptr ? cue->parts[part] : music.section_at(at).parts[part];
}

bool Draft::is_cast(Sample at) const {
  return direction.cue_at(at, [](const Cue& c) { return c.layers.has_value(); }) != nullptr;
}

bool Draft::is_dark(Sample at) const {
  return std::ranges::any_of(darkness, [&](const auto& span) { return at >= span.first && at < span.second; });
}

std::span<const Bar> Draft::bars_of(const Section& section) const {
  const auto start = [&](const Bar& bar) { return music.beats[bar.first_beat]; };
  return {std::ranges::lower_bound(music.bars, section.start, {}, start),
          std::ranges::lower_bound(music.bars, section.end, {}, start)};
}

void Draft::clear(Part part, Sample from, Sample until) {
  std::erase_if(music.notes[part], [&](const Note& note) { return note.start >= from && note.start < until; });
}

Sample Draft::played_at(Part part, double beat) const {
  const double pair = 2 * direction.swung;
  const double within = fraction(beat / pair + 1e-9) - 1e-9;
  // Triplets are left as they are.
  const bool straight = std::abs(std::remainder(4 * beat, 1)) < 1e-6;
  const double delay = straight ? pair * (direction.swing - 0.5) * (1 - std::abs(2 * within - 1)) : 0;
  const Sample at = music.time_of(beat + delay);
  const auto bar = std::ranges::lower_bound(music.bars, beat, {}, &Bar::first_beat);
  const bool exact =
      (bar != music.bars.end() && bar->first_beat == beat) || at == cadence || item_at(music.shots, at).start == at;
  return exact ? at : at + clock.samples(direction.looseness * random_at(part, beat).fork("time").between(-1, 1));
}

double Draft::drive_at(const Section& section, Sample at) const {
  // The players make room for what is struck in a long shot. In a montage they drive on.
  const auto next =
      std::ranges::lower_bound(reading.impacts, clock.frame_at(at - clock.samples(2)), {}, &Impact::frame);
  const auto last =
      std::ranges::upper_bound(reading.impacts, clock.frame_at(at + clock.samples(3)), {}, &Impact::frame);
  const auto blows = std::count_if(next, last, [](const Impact& impact) { return impact.strength > 0.7F; });
  const double room =
      blows > 1 && section.end - section.start < 2 * (item_at(music.shots, at).end - item_at(music.shots, at).start)
          ? 0.6 * std::min(direction.impacts, 0.5)
          : 0;
  return mix(section.intensity, music.intensity_at(at), 0.5) + (section.role == "peak" ? 0.1 : 0) + direction.density -
         0.5 - room;
}

Take compose(const Reading& reading, const FrameStore& frames, const Direction& direction, Random random) {
  Draft draft{reading, reading.clock, frames, direction, random};
  draft.music.sample_rate = reading.clock.rate();
  trace_intensity(draft);
  choose_key(draft);

  divide_into_sections(draft);
  weigh_shots(draft);
  fit_tempo(draft);
  lay_bars(draft);
  recognise_scenes(draft);
  arrange(draft);
  write_harmony(draft);
  write_pad(draft);
  write_figures(draft);
  write_melody(draft);
  prepare_climax(draft);
  balance(draft);
  mark_cuts(draft);
  mark_impacts(draft);
  tidy(draft);
  return std::move(draft.music);
}

}  // namespace sonoreel
