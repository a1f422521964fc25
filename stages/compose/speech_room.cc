// While someone talks, the tune rests and the arrangement thins.
#include "stages/compose/draft.h"

namespace sonoreel {

void make_room_for_speech(Draft& draft) {
  const auto& speech = draft.direction.speech;
  if (speech.empty()) return;
  Take& music = draft.music;

  // The tune is over a breath before the first word.
  const Sample breath = draft.clock.samples(0.2);
  for (Note& note : music.notes[Part::kLead]) {
    const auto next = std::ranges::upper_bound(speech, note.start, {}, &Span::end);
    if (next != speech.end())
      note.end = next->start - note.start < 2 * breath ? note.start : std::min(note.end, next->start - breath);
  }
  // What is bright or busy masks consonants: it keeps to the beat, and plays softly.
  constexpr double kSofter = 0.65;
  for (const Part part : {Part::kArp, Part::kTick, Part::kAccent}) {
    for (Note& note : music.notes[part]) {
      if (!draft.is_spoken(note.start)) continue;
      note.velocity *= kSofter;
      const bool off_beat = std::abs(std::remainder(music.beat_at(note.start), 1)) > 0.15;
      const bool meets_picture =
          part == Part::kAccent || note.pan || item_at(music.shots, note.start).start == note.start;
      if (off_beat && !meets_picture) note.end = note.start;
    }
  }
}

}  // namespace sonoreel
