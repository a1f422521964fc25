// The sections of a revision: those of the kept passages, those of new footage, and those that cues set apart.
#include <tuple>
#include <utility>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// The scene under a stretch of music, and what was made of it.
struct Carried {
  Section section;
  Motif motif;
  const Section* source = nullptr;  // in an earlier take
};

// Starts a section at a bar line, in place of any that would start there or later.
void open_at(Sample start, Carried next, std::vector<Carried>& all) {
  while (!all.empty() && all.back().section.start >= start) all.pop_back();
  // A trim inside a section does not start it again, and nor does a lock to a take that has the same one.
  const auto identity = [](const Section* source) {
    return std::tuple(source->start, source->end, source->look, source->visit);
  };
  if (!all.empty() && next.source != nullptr && all.back().source != nullptr &&
      identity(all.back().source) == identity(next.source))
    return;
  next.section.start = all.empty() ? 0 : start;
  all.push_back(std::move(next));
}

Carried carried_at(const Passage& passage, Sample at) {
  const Section& section = passage.take->section_at(at - passage.shift);
  return {section, passage.take->motifs[section.material], &section};
}

// New footage is divided as any film is, and takes turns with the material before and after it.
void open_new_footage(const Draft& draft, Span span, const Passage* before, const Passage* after,
                      std::vector<Carried>& all) {
  constexpr int kFewestBars = 3;
  const Take& music = draft.music;
  if (music.beat_at(span.end) - music.beat_at(span.start) < kFewestBars * draft.direction.beats_per_bar) return;
  int index = 0;
  for (const Section* own = &music.section_at(span.start); own <= &music.section_at(span.end - 1); ++own, ++index) {
    const Sample start = draft.bar_line_near(std::max(own->start, span.start));
    const bool is_stub =
        music.beat_at(std::min(own->end, span.end)) - music.beat_at(start) < 2 * draft.direction.beats_per_bar;
    if (is_stub && index > 0) continue;
    Carried next = after == nullptr || (before != nullptr && index % 2 == 0) ? carried_at(*before, before->end - 1)
                                                                             : carried_at(*after, after->start);
    next.source = nullptr;
    next.section.role.clear();
    next.section.visit += 1 + index / 2;
    open_at(start, std::move(next), all);
  }
}

// Makes a section start at a bar line.
void split_at(Sample at, std::vector<Carried>& all) {
  const auto next = std::ranges::upper_bound(all, at, {}, [](const Carried& one) { return one.section.start; });
  if (next[-1].section.start == at) return;
  Carried rest = next[-1];
  rest.section.start = at;
  all.insert(next, std::move(rest));
}

Tonality leaned(Tonality key, double mood) {
  constexpr std::array kDarkToBright = {kPhrygian, kMinor, kDorian, kMixolydian, kMajor, kLydian};
  const auto* own = std::ranges::find(kDarkToBright, key.mode);
  const auto rank = static_cast<int>(own != kDarkToBright.end() ? own - kDarkToBright.begin() : 1);
  const auto steps = static_cast<int>(std::copysign(std::ceil(3 * std::abs(mood)), mood));
  if (steps != 0) key.mode = kDarkToBright[std::clamp(rank + steps, 0, count(kDarkToBright) - 1)];
  return key;
}

void follow_cue(const Draft& draft, const Cue& cue, std::vector<Carried>& all) {
  const Span span = bars_revised_by(draft, cue);
  if (span.is_empty()) return;
  split_at(span.start, all);
  if (span.end < draft.clock.length()) split_at(span.end, all);
  for (auto& [section, motif, source] : all) {
    const Passage* passage = span_at(draft.kept_beats, section.start);
    if (!span.holds(section.start) || (passage != nullptr && passage->locked)) continue;
    if (cue.intensity) section.role.clear();
    if (cue.is_played && (cue.key || cue.mood)) section.key = draft.music.key;
    if (!cue.is_played && cue.mood) section.key = leaned(section.key, *cue.mood);
    if (!cue.seed) continue;
    // Doing this again undoes it, so a seed that is withdrawn leaves no trace.
    section.look ^= Random(static_cast<uint64_t>(*cue.seed)).fork("look").bits();
    motif.clear();
  }
}

}  // namespace

void carry_sections(Draft& draft, const std::vector<Passage>& passages) {
  Take& music = draft.music;
  std::vector<Carried> all;
  const Passage* before = nullptr;
  for (const Passage& passage : passages) {
    open_new_footage(draft, {before != nullptr ? before->end : 0, passage.start}, before, &passage, all);
    for (Sample at = passage.start; at < passage.end;) {
      Carried next = carried_at(passage, at);
      const Sample end = next.source->end + passage.shift;
      if (const Sample start = draft.bar_line_near(at); start < draft.clock.length() || all.empty())
        open_at(start, std::move(next), all);
      at = end > at ? end : passage.end;
    }
    before = &passage;
  }
  open_new_footage(draft, {passages.back().end, draft.clock.length()}, before, nullptr, all);

  // A new ending is in the home key.
  const Sample last_kept = draft.kept_beats.empty() ? 0 : draft.kept_beats.back().end;
  if (last_kept < draft.clock.length() && all.back().section.key != music.key) {
    split_at(last_kept, all);
    for (Carried& one : all) one.section.key = one.section.start >= last_kept ? music.key : one.section.key;
  }
  for (const Cue& cue : revisions_of(draft.direction)) {
    if (cue.changes_harmony() || cue.intensity) follow_cue(draft, cue, all);
  }

  music.sections.clear();
  Materials materials(music);
  const Section* peak = nullptr;
  for (auto& [section, motif, source] : all) {
    if (!music.sections.empty()) music.sections.back().end = section.start;
    if (source != nullptr && source->role == "peak" && std::exchange(peak, source) != source)
      draft.peak = section.start;
    section.end = draft.clock.length();
    section.material = materials.number_of({section.look, motif});
    music.sections.push_back(section);
  }
}

}  // namespace sonoreel
