#include "stages/compose/composer.h"

#include "stages/base/numbers.h"
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// Keeps every note inside the film and out of its darkness.
void tidy(Draft& draft) {
  for (int index = 0; index < kParts; ++index) {
    const auto part = static_cast<Part>(index);
    const bool struck = part == Part::kAccent || part == Part::kImpact;
    std::vector<Note> lit;
    for (Note note : draft.music.notes[part]) {
      note.end = std::min(note.end, draft.clock.length());
      note.velocity = std::clamp(note.velocity, 0.01F, 1.F);
      for (auto dark = std::ranges::upper_bound(draft.darkness, note.start, {}, &Span::end);
           !struck && dark != draft.darkness.end() && dark->start < note.end; ++dark) {
        if (dark->start > note.start) lit.push_back({note.start, dark->start, note.pitch, note.velocity, note.pan});
        note.start = is_held(part) ? dark->end : note.end;
      }
      lit.push_back(note);
    }
    make_playable(draft.music.notes[part] = std::move(lit));
  }
  for (float& level : draft.music.intensity) level = static_cast<float>(std::round(1e3 * level) / 1e3);
}

// From sections and bars to notes.
void write_notes(Draft& draft) {
  arrange(draft);
  write_harmony(draft);
  write_pad(draft);
  write_figures(draft);
  write_melody(draft);
  prepare_climax(draft);
  balance(draft);
  mark_cuts(draft);
  mark_impacts(draft);
  make_room_for_speech(draft);
  tidy(draft);
  draft.music.pieces = {{{0, draft.clock.length()}, draft.cadence, draft.music.key, draft.music.tempo}};
}

Take write(Draft draft) {
  draft.music.sample_rate = draft.clock.rate();
  trace_intensity(draft);
  direct_intensity(draft);
  choose_key(draft);
  divide_into_sections(draft);
  weigh_shots(draft);
  fit_tempo(draft);
  lay_bars(draft);
  place_cadence(draft);
  square_sections(draft);
  recognise_scenes(draft);
  modulate(draft);
  write_notes(draft);
  return std::move(draft.music);
}

// Keeps what it can of the direction's passages, and writes the rest so that it joins them.
Take revise(Draft draft) {
  std::vector<Passage> passages = draft.direction.kept;
  const Piece& home = *passages.front().piece;
  draft.music.sample_rate = draft.clock.rate();
  draft.music.key = home.key;
  draft.music.tempo = home.tempo;
  for (const Passage& lock : draft.direction.locked) {
    passages = without(passages, lock);
    passages.push_back(lock);
  }
  std::ranges::sort(passages, {}, &Span::start);
  // Only now, so that a later lock can overrule an earlier one.
  for (Passage& passage : passages) {
    passage.locked =
        std::ranges::any_of(draft.direction.locked, [&](const Passage& lock) { return lock.holds(passage.start); });
  }

  trace_intensity(draft);
  carry_intensity(draft, passages);
  direct_intensity(draft);
  divide_into_sections(draft);
  weigh_shots(draft);
  join_beats(draft, passages);
  carry_sections(draft, passages);
  open_revised_spans(draft);
  write_notes(draft);
  restore_kept_notes(draft);
  return std::move(draft.music);
}

}  // namespace

Take compose(const Reading& reading, const FrameStore& frames, const Direction& direction, Random random) {
  const auto draft_for = [&](const Direction& asked) { return Draft{reading, reading.clock, frames, asked, random}; };
  if (!direction.kept.empty()) return revise(draft_for(direction));

  Direction asked = direction;
  const bool has_revisions = std::erase_if(asked.cues, [](const Cue& cue) { return cue.revises; }) > 0;
  Take first = write(draft_for(asked));
  if (!has_revisions && direction.locked.empty()) return first;

  asked.cues = direction.cues;
  for (Cue& cue : asked.cues) cue.is_played = !cue.revises;
  asked.withdrawn.clear();
  asked.kept = {{{{0, reading.clock.length()}}, &first, first.pieces.data()}};
  Take revised = revise(draft_for(asked));
  std::erase_if(revised.kept, [&](const Match& kept) {
    return std::ranges::none_of(direction.locked, [&](const Passage& lock) { return lock.holds(kept.start); });
  });
  return revised;
}

}  // namespace sonoreel
