#include "stages/compose/pieces.h"

#include <map>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// The film as a piece sees it. The last frame before an out point stays while the last chord rings.
Reading excerpt_of(const Reading& whole, const Placement& place, int first) {
  const Clock& clock = whole.clock;
  const int end = clock.frame_at(place.cadence.value_or(place.end) - 1) + 1;
  std::vector<Sample> starts;
  for (int frame = first; frame < end; ++frame) starts.push_back(std::max<Sample>(0, clock.start(frame) - place.start));
  Reading part{.clock = Clock(clock.rate(), std::move(starts), place.length()),
               .labels = whole.labels,
               .aspect = whole.aspect,
               .bars = whole.bars};
  part.measures.assign(whole.measures.begin() + first, whole.measures.begin() + end);
  // The first frame differs from one that is not in the piece.
  part.measures[0].step = part.measures[0].change = part.measures[0].motion = part.measures[0].subject = 0;
  for (Transition transition : whole.transitions) {
    if (transition.frame <= first || transition.frame >= end) continue;
    transition.frame -= first, transition.first -= first, transition.last -= first;
    part.transitions.push_back(transition);
  }
  for (Impact impact : whole.impacts) {
    impact.frame -= first;
    if (impact.frame >= 0 && impact.frame < end - first) part.impacts.push_back(impact);
  }
  for (Pulse pulse : whole.pulses) {
    for (double& landing : pulse.landings) landing -= clock.seconds(place.start);
    std::erase_if(pulse.landings,
                  [&](double at) { return at < 0 || at >= clock.seconds(clock.start(end) - place.start); });
    if (pulse.landings.size() > 3) part.pulses.push_back(std::move(pulse));
  }
  return part;
}

// Keeps what lies in the piece, and counts its time from there.
template <class Spans>
void localise(Spans& spans, const Span& piece) {
  std::erase_if(spans, [&](const Span& span) { return span.within(piece).is_empty(); });
  for (Span& span : spans) span = span.within(piece).moved(-piece.start);
}

Direction direction_for(const Commission& commission) {
  const Placement& place = commission.place;
  Direction direction = commission.direction;
  for (std::vector<Cue>* cues : {&direction.cues, &direction.withdrawn}) {
    for (Cue& cue : *cues) {
      if (cue.start < place.start || cue.start > place.cadence.value_or(place.end)) cue.hit = 0;
      if (cue.intensity)
        cue.intensity = [curve = cue.intensity, start = place.start](Sample at) { return curve(at + start); };
    }
    std::erase_if(*cues, [&](const Cue& cue) { return !cue.is_span() && cue.hit == 0 && !place.holds(cue.start); });
    localise(*cues, place);
  }
  localise(direction.speech, place);
  std::erase_if(direction.kept, [&](const Passage& passage) { return passage.piece->recipe != commission.recipe; });
  for (std::vector<Passage>* passages : {&direction.kept, &direction.locked}) {
    localise(*passages, place);
    for (Passage& passage : *passages) passage.shift -= place.start;
  }
  if (direction.motif_path)
    direction.motif_path = [path = direction.motif_path, start = place.start](Sample at) { return path(at + start); };
  direction.starts_at_once = place.start > 0;
  if (place.cadence) direction.cadence = *place.cadence - place.start;
  return direction;
}

// The take that all the commissions keep just as it is, if there is one.
const Take* untouched_take(const std::vector<Commission>& commissions, Sample length) {
  const Direction& direction = commissions[0].direction;
  if (direction.kept.empty() || !direction.withdrawn.empty()) return nullptr;
  const Take* take = direction.kept[0].take;
  const auto is_idle = [](const Cue& cue) {
    return cue.is_played || cue.is_empty() || (!cue.changes_notes() && cue.hit == 0);
  };
  const auto stays = [](const Passage& passage, const Piece& piece) {
    return passage.shift == 0 && static_cast<Span>(passage) == piece;
  };
  const auto fits = [](const Commission& asked, const Piece& piece) {
    return static_cast<Span>(asked.place) == piece && asked.place.cadence.value_or(piece.cadence) == piece.cadence &&
           asked.recipe == piece.recipe;
  };
  const bool untouched =
      take->sections.back().end == length && direction.locked.empty() && std::ranges::all_of(direction.cues, is_idle) &&
      std::ranges::equal(direction.kept, take->pieces, stays) && std::ranges::equal(commissions, take->pieces, fits);
  return untouched ? take : nullptr;
}

// Lays pieces end to end. The pulse, the last chord and the intensity run on through the rests between them.
class Programme {
 public:
  explicit Programme(const Clock& clock) : clock_(clock) { take_.sample_rate = clock.rate(); }

  void add(const Take& music, const Commission& commission) {
    const Sample start = commission.place.start;
    if (take_.pieces.empty()) {
      take_.key = music.key;
      take_.tempo = music.tempo;
      take_.beats = {0};
    }
    rest_until(start, music);
    const int first_beat = count(take_.beats) - 1;
    for (const Sample beat : std::span(music.beats).subspan(1)) take_.beats.push_back(beat + start);
    for (const Bar& bar : music.bars) take_.bars.push_back({bar.first_beat + first_beat, bar.beats});
    for (Section section : music.sections) {
      section.material = materials_.number_of({section.look, music.motifs[section.material]});
      append(take_.sections, std::array{section}, start);
    }
    append(take_.chords, music.chords, start);
    append(take_.shots, music.shots, start);
    append(take_.rises, music.rises, start);
    for (Match kept : music.kept) kept.shift += start, append(take_.kept, std::array{kept}, start);
    for (const auto& [line, notes] : music.edited) take_.edited.try_emplace(line, take_.notes[line.second]);
    for (auto& [line, notes] : take_.edited) append(notes, music.notes_of(line.first, {line.second}), start);
    for (int part = 0; part < kParts; ++part) append(take_.notes[part], music.notes[part], start);
    for (const Sample step = clock_.rate() / Take::kIntensityRate;
         count(take_.intensity) * step < commission.place.end;) {
      const double level = music.intensity_at(count(take_.intensity) * step + step / 2 - start);
      take_.intensity.push_back(static_cast<float>(std::round(1e3 * level) / 1e3));
    }
    take_.pieces.push_back({commission.place, music.pieces[0].cadence + start, music.key, music.tempo, commission.style,
                            commission.theme, commission.recipe});
  }

  Take finish() {
    if (take_.pieces.back().end < clock_.length()) rest_until(clock_.length(), take_);
    take_.chords[0].start = 0;
    return std::move(take_);
  }

 private:
  template <class Item, class Items>
  static void append(std::vector<Item>& all, const Items& more, Sample by) {
    for (Item item : more) item.start += by, item.end += by, all.push_back(std::move(item));
  }

  // Ends a beat and a bar at `until`. `next` stands in for a piece before the first.
  void rest_until(Sample until, const Take& next) {
    if (until == 0) return;
    std::vector<Sample>& beats = take_.beats;
    const bool is_first = take_.pieces.empty();
    const double period = 60.0 * clock_.rate() / (is_first ? next.tempo : take_.pieces.back().tempo);
    const int metre = std::ranges::max(is_first ? next.bars : take_.bars, {}, &Bar::beats).beats;
    while (beats.size() > 1 && static_cast<double>(until - beats.back()) < period / 2) beats.pop_back();
    const Sample from = beats.back();
    const int more = std::max(1, nearest(static_cast<double>(until - from) / period));
    for (int i = 1; i <= more; ++i) beats.push_back(from + scale_down(until - from, i, more));
    const int last = count(beats) - 1;
    std::erase_if(take_.bars, [&](const Bar& bar) { return bar.first_beat >= last; });
    if (!take_.bars.empty())
      take_.bars.back().beats = std::min(take_.bars.back().beats, last - take_.bars.back().first_beat);
    for (int beat = take_.bars.empty() ? 0 : take_.bars.back().first_beat + take_.bars.back().beats; beat < last;
         beat += metre)
      take_.bars.push_back({beat, std::min(metre, last - beat)});

    if (!take_.chords.empty()) take_.chords.back().end = until;
    const Section beside = is_first ? next.sections[0] : take_.sections.back();
    const int material = is_first ? materials_.number_of({beside.look, next.motifs[beside.material]}) : beside.material;
    const Sample silent_from = is_first ? 0 : take_.pieces.back().end;
    if (silent_from < until)
      take_.sections.push_back({silent_from, until, material, beside.look, 0, 0, "rest", beside.key});
    const Sample step = clock_.rate() / Take::kIntensityRate;
    const size_t steps = until == clock_.length() ? (until + step - 1) / step : until / step;
    if (steps > take_.intensity.size())
      take_.intensity.resize(steps, is_first ? next.intensity[0] : take_.intensity.back());
  }

  const Clock& clock_;
  Take take_;
  Materials materials_{take_};
};

// Those that keep earlier music come first, so that it gives the tunes to any new piece of the same theme.
std::vector<Take> compose_each(const Reading& reading, const FrameStore& frames,
                               const std::vector<Commission>& commissions) {
  std::vector<Take> pieces(commissions.size());
  std::map<std::string, std::vector<Theme>> themes;
  for (const bool is_new : {false, true}) {
    for (size_t i = 0; i < pieces.size(); ++i) {
      const Commission& commission = commissions[i];
      Direction direction = direction_for(commission);
      if (direction.kept.empty() != is_new) continue;
      if (themes.contains(commission.theme)) direction.themes = themes[commission.theme];
      const int first = reading.clock.frame_at(commission.place.start);
      pieces[i] = commission.place.length() == reading.clock.length()
                      ? compose(reading, frames, direction, commission.random)
                      : compose(excerpt_of(reading, commission.place, first), FrameStore(frames, first), direction,
                                commission.random);
      if (!commission.theme.empty()) themes.try_emplace(commission.theme, pieces[i].themes());
    }
  }
  return pieces;
}

// The film's own shots, each with the weight that the music gave it.
std::vector<Shot> shots_of(const Reading& reading, const std::vector<Shot>& weighed) {
  const Clock& clock = reading.clock;
  std::vector<Shot> shots = {{0, 0, clock.length(), "start"}};
  for (const Transition& transition : reading.transitions) {
    const Sample at = shots.back().end = clock.start(transition.frame);
    const Shot& known = item_at(weighed, at + clock.rate() / 1000);
    shots.push_back({transition.frame, at, clock.length(), std::string(transition.name()),
                     std::abs(known.start - at) <= clock.rate() / 1000 ? known.weight : 0});
  }
  return shots;
}

}  // namespace

Take compose(const Reading& reading, const FrameStore& frames, const std::vector<Commission>& commissions) {
  const Clock& clock = reading.clock;
  Take take;
  if (const Take* untouched = untouched_take(commissions, clock.length())) {
    take = *untouched;
    take.kept.assign(commissions[0].direction.kept.begin(), commissions[0].direction.kept.end());
  } else {
    Programme programme(clock);
    const std::vector<Take> pieces = compose_each(reading, frames, commissions);
    for (size_t i = 0; i < pieces.size(); ++i) programme.add(pieces[i], commissions[i]);
    take = programme.finish();
  }
  take.shots = shots_of(reading, take.shots);
  return take;
}

std::vector<Passage> passages_of(const Take& take, const std::vector<Match>& matches) {
  std::vector<Passage> passages;
  for (const Match& match : matches) {
    for (const Piece& piece : take.pieces) {
      const Span shown = piece.moved(match.shift).within(match);
      if (!shown.is_empty()) passages.push_back({{shown, match.shift}, &take, &piece});
    }
  }
  return passages;
}

}  // namespace sonoreel
