#include "stages/compose/draft.h"

#include "stages/base/numbers.h"

namespace sonoreel {

bool Draft::plays(Part part, Sample at) const {
  const Cue* cue = direction.cue_at(at, [](const Cue& c) { return c.layers.has_value(); });
  return cue != nullptr ? cue->parts[part] : music.section_at(at).parts[part];
}

bool Draft::is_cast(Sample at) const {
  return direction.cue_at(at, [](const Cue& c) { return c.layers.has_value(); }) != nullptr;
}

std::span<const Bar> Draft::bars_of(const Section& section) const {
  const auto start = [&](const Bar& bar) { return music.beats[bar.first_beat]; };
  return {std::ranges::lower_bound(music.bars, section.start, {}, start),
          std::ranges::lower_bound(music.bars, section.end, {}, start)};
}

void Draft::clear(Part part, Sample from, Sample until) {
  // They are left where they are, with no length, which spares moving all the later ones.
  std::vector<Note>& notes = music.notes[part];
  for (auto note = std::ranges::lower_bound(notes, from, {}, &Note::start); note != notes.end() && note->start < until;
       ++note)
    note->end = note->start;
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
  constexpr double kRoomForSpeech = 0.25;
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
  return mix(section.intensity, music.intensity_at(at), 0.5) + (section.role == "peak" ? 0.1 : 0) + density_at(at) -
         0.5 - room - (is_spoken(at) ? kRoomForSpeech : 0);
}

bool Draft::is_kept(const Section& section) const {
  // A note may start a little before its section, or be held a little after.
  const Passage* passage = span_at(kept_notes, section.start);
  return passage != nullptr && passage->start + clock.rate() < section.start &&
         section.end + clock.rate() < passage->end;
}

double Draft::density_at(Sample at) const {
  const Cue* cue = direction.cue_at(at, [](const Cue& c) { return c.density.has_value(); });
  return cue != nullptr ? cue->density.value_or(0) : direction.density;
}

Sample Draft::bar_line_near(Sample at) const {
  const Span bar = music.bars_around({at, at + 1}).within({0, clock.length()});
  return at - bar.start <= bar.end - at ? bar.start : bar.end;
}

Note& Draft::add(Part part, Sample start, Sample end, int pitch, double velocity) {
  std::vector<Note>& notes = music.notes[part];
  return *notes.insert(std::ranges::upper_bound(notes, start, {}, &Note::start),
                       {start, end, std::clamp(pitch, 0, 127), static_cast<float>(velocity)});
}

}  // namespace sonoreel
