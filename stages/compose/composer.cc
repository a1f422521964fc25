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

Take compose(const Reading& reading, const FrameStore& frames, const Direction& direction, Random random) {
  Draft draft{reading, reading.clock, frames, direction, random};
  draft.music.sample_rate = reading.clock.rate();
  trace_intensity(draft);
  choose_key(draft);
  // From here on, different films make different choices, and a re-encode of one makes the same.
  const int cuts = static_cast<int>(std::ranges::count(reading.transitions, Transition::Kind::kCut, &Transition::kind));
  draft.random = random.fork(
      fmt::format("{} {} {}", draft.music.key.name(), cuts, static_cast<int>(reading.clock.duration() + 0.37)));
  divide_into_sections(draft);
  weigh_shots(draft);
  fit_tempo(draft);
  lay_bars(draft);
  recognise_scenes(draft);
  arrange(draft);
  write_harmony(draft);
  write_pad(draft);
  write_bass(draft);
  write_arp(draft);
  write_melody(draft);
  write_drums(draft);
  balance(draft);
  mark_cuts(draft);
  mark_impacts(draft);
  tidy(draft);
  return std::move(draft.music);
}

}  // namespace sonoreel
