// What a revision keeps of earlier takes, and how that is put back among the notes that it writes.
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// Joins the notes of one line from its spans, in order.
class Splicer {
 public:
  Splicer(const Draft& draft, Part part) : draft_(draft), part_(part) {}

  // `next` is the chord that followed the span in the notes' own take.
  void take(const std::vector<Note>& notes, const Match& span, const Chord& next = {}) {
    next_ = next;
    // A little before the film's start is still its start.
    const Sample from = span.start - span.shift - (span.start == 0 ? draft_.clock.rate() / 40 : 0);
    auto note = std::ranges::lower_bound(notes, from, {}, &Note::start);
    constexpr ptrdiff_t kMostHeldOver = 64;
    for (auto held = note - std::min(kMostHeldOver, note - notes.begin()); is_held(part_) && held != note; ++held) {
      if (held->end + span.shift > span.start + draft_.clock.rate() / 8) resume(placed(*held, span));
    }
    for (; note != notes.end() && note->start + span.shift < span.end; ++note) out_.push_back(placed(*note, span));
  }

  std::vector<Note> finish() {
    make_playable(out_);
    return std::move(out_);
  }

 private:
  // It rings over the join if the chord there has room for it, or is the one that it rang over before.
  Note placed(Note note, const Match& span) const {
    note.start = std::max(note.start + span.shift, span.start);
    note.end = std::min(note.end + span.shift, draft_.clock.length());
    const Chord& chord = draft_.music.chord_at(span.end).chord;
    const bool rings = !is_held(part_) && (is_drum(part_) || chord.holds(note.pitch) || chord == next_);
    if (!rings) note.end = std::min(note.end, span.end);
    return note;
  }

  // A note that is held on both sides of a join is one note.
  void resume(const Note& note) {
    constexpr int kMostSounding = 64;
    for (int i = count(out_) - 1; i >= std::max(0, count(out_) - kMostSounding); --i) {
      if (out_[i].pitch == note.pitch && out_[i].end == note.start) return void(out_[i].end = note.end);
    }
    out_.push_back(note);
  }

  const Draft& draft_;
  Part part_;
  Chord next_;
  std::vector<Note> out_;
};

using Line = std::pair<std::string, Part>;  // a layer's name, which is empty for the part's own line, and its part

// Whether an editor has taken a line out of a passage, where that comes near a span.
bool is_struck_out(const Line& line, const Passage& passage, Span span) {
  const auto edited = passage.take->edited.find(line);
  if (edited == passage.take->edited.end()) return false;
  const Sample reach = Sample{8} * passage.take->sample_rate;
  const Span near = Span{span.start - reach, span.end + reach}.within(passage).moved(-passage.shift);
  const auto plays = [&](const std::vector<Note>& notes) {
    const auto next = std::ranges::lower_bound(notes, near.start, {}, &Note::start);
    return next != notes.end() && next->start < near.end;
  };
  return edited->second.empty() || (plays(passage.take->notes[line.second]) && !plays(edited->second));
}

std::vector<Note> spliced(const Draft& draft, const Line& line) {
  const Part part = line.second;
  Splicer splicer(draft, part);
  const Passage* before = nullptr;
  const auto write_until = [&](const Passage* after) {
    const Span span{before != nullptr ? before->end : 0, after != nullptr ? after->start : draft.clock.length()};
    const auto rests = [&](const Passage* side) { return side != nullptr && is_struck_out(line, *side, span); };
    if (!span.is_empty() && !rests(before) && !rests(after)) splicer.take(draft.music.notes[part], {span});
  };
  for (const Passage& passage : draft.kept_notes) {
    write_until(&passage);
    const auto edited = passage.take->edited.find(line);
    splicer.take(edited != passage.take->edited.end() ? edited->second : passage.take->notes[part], passage,
                 passage.take->chord_at(passage.end - passage.shift).chord);
    before = &passage;
  }
  write_until(nullptr);
  return splicer.finish();
}

// A rise goes with the moment that it leads to.
void restore_rises(Draft& draft) {
  std::vector<Span>& rises = draft.music.rises;
  std::erase_if(rises, [&](const Span& rise) { return span_at(draft.kept_beats, rise.end - 1) != nullptr; });
  for (const Passage& passage : draft.kept_beats) {
    const auto& old = passage.take->rises;
    for (auto rise = std::ranges::upper_bound(old, passage.start - passage.shift, {}, &Span::end);
         rise != old.end() && rise->end + passage.shift <= passage.end; ++rise)
      rises.push_back(rise->moved(passage.shift));
  }
  std::ranges::sort(rises, {}, &Span::end);
  for (int i = 0; i < count(rises); ++i) rises[i].start = std::max(rises[i].start, i > 0 ? rises[i - 1].end : 0);
  std::erase_if(rises, [](const Span& rise) { return rise.is_empty(); });
}

// A cut weighs what it did before.
void restore_weights(Draft& draft) {
  const Sample slack = draft.clock.rate() / 20;
  for (Shot& shot : draft.music.shots) {
    const Passage* passage = span_at(draft.kept_beats, shot.start);
    if (passage == nullptr) continue;
    const Shot& old = item_at(passage->take->shots, shot.start - passage->shift + slack);
    shot.weight = std::abs(old.start + passage->shift - shot.start) <= slack ? old.weight : std::min(shot.weight, 0.55);
    if (shot.weight >= kBigCut) draft.marked.push_back(shot.start);
  }
  std::ranges::sort(draft.marked);
}

}  // namespace

std::vector<Passage> without(const std::vector<Passage>& passages, Span span) {
  std::vector<Passage> rest;
  for (const Passage& passage : passages) {
    if (passage.locked || passage.within(span).is_empty()) {
      rest.push_back(passage);
      continue;
    }
    if (passage.start < span.start) rest.emplace_back(passage).end = span.start;
    if (span.end < passage.end) rest.emplace_back(passage).start = span.end;
  }
  return rest;
}

std::vector<Cue> revisions_of(const Direction& direction) {
  std::vector<Cue> cues = direction.withdrawn;
  for (Cue& cue : cues) cue.is_played = true;
  std::ranges::copy_if(direction.cues, std::back_inserter(cues), [](const Cue& cue) { return !cue.is_played; });
  return cues;
}

Span bars_revised_by(const Draft& draft, const Cue& cue) {
  const Take& music = draft.music;
  if (cue.is_empty()) return {};
  const Span film{0, draft.clock.length()};
  Span span{draft.bar_line_near(cue.start), draft.bar_line_near(cue.end)};
  // What has to change on the cue's very frame needs the whole of that bar.
  if (cue.key || !cue.chords.empty() || cue.layers || span.is_empty()) span = music.bars_around(cue).within(film);
  if (cue.hit == 0) return cue.changes_notes() ? span : Span();
  const int lead_in = draft.direction.accelerates && cue.hit >= kBigCut ? draft.direction.beats_per_bar : 0;
  const Span struck =
      music.bars_around({music.time_of(music.beat_at(cue.start) - lead_in), cue.start + 1}).within(film);
  return {struck.start, cue.changes_notes() ? std::max(span.end, struck.end) : struck.end};
}

void carry_intensity(Draft& draft, const std::vector<Passage>& passages) {
  constexpr int kRate = Take::kIntensityRate;
  std::vector<Passage> carried = passages;
  for (const Cue& cue : draft.direction.withdrawn) {
    if (cue.intensity) carried = without(carried, cue);
  }
  std::vector<float>& intensity = draft.music.intensity;
  const Sample step = draft.clock.rate() / kRate;
  for (int i = 0; i < count(intensity); ++i) {
    const Sample at = std::min(i * step + step / 2, draft.clock.length() - 1);
    if (const Passage* passage = span_at(carried, at))
      intensity[i] = static_cast<float>(passage->take->intensity_at(i * step + step / 2 - passage->shift));
  }
  // The layers' gains follow it, so it crosses each join by degrees.
  constexpr int kEase = kRate / 2;
  for (const Passage& passage : carried) {
    for (const Sample edge : {passage.start, passage.end}) {
      const auto middle = static_cast<int>(edge / step);
      if (middle < kEase || middle + kEase >= count(intensity)) continue;
      if (std::ranges::all_of(std::array{edge - kEase * step, edge + kEase * step}, [&](Sample at) {
            return std::abs(passage.take->intensity_at(at / step * step + step / 2 - passage.shift) -
                            intensity[at / step]) < 0.01;
          }))
        continue;
      for (int i = 1 - kEase; i < kEase; ++i)
        intensity[middle + i] =
            mix(intensity[middle - kEase], intensity[middle + kEase], static_cast<float>(ramp(i, -kEase, kEase)));
    }
  }
}

void open_revised_spans(Draft& draft) {
  draft.kept_notes = draft.kept_chords = draft.kept_beats;
  for (const Cue& cue : revisions_of(draft.direction)) {
    const Span span = bars_revised_by(draft, cue);
    draft.kept_notes = without(draft.kept_notes, span);
    if (cue.changes_harmony()) draft.kept_chords = without(draft.kept_chords, span);
  }
  restore_weights(draft);
}

void restore_kept_notes(Draft& draft) {
  Take& music = draft.music;
  for (const Passage& passage : draft.kept_notes) {
    for (const auto& [line, notes] : passage.take->edited) {
      if (!music.edited.contains(line)) music.edited[line] = spliced(draft, line);
    }
  }
  for (int part = 0; part < kParts; ++part) music.notes[part] = spliced(draft, {"", static_cast<Part>(part)});
  restore_rises(draft);
  music.kept.assign(draft.kept_notes.begin(), draft.kept_notes.end());
}

}  // namespace sonoreel
