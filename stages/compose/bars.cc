// The pulse: a tempo that meets what matters, and bars in which the sections sit.
#include "stages/compose/draft.h"
#include "stages/compose/tempo_map.h"

namespace sonoreel {
namespace {

using Kind = Anchor::Kind;

// Where the picture keeps time, the beat is its cycle, or half or twice that, and falls on the landings.
void follow_pulses(const Draft& draft, std::vector<Anchor>& anchors, Period& period) {
  const Clock& clock = draft.clock;
  const double usual = std::sqrt(period.shortest * period.longest);
  double longest = 0.25 * clock.duration();
  for (const Pulse& pulse : draft.reading.pulses) {
    const double cycle = pulse.period() * clock.rate();
    const double beat = cycle * std::ranges::min(std::array{1.0, 2.0, 0.5}, {}, [&](double times) {
                          const double tempo = 60 / (times * pulse.period());
                          return std::abs(std::log2(times * cycle / usual)) + (times == 1 ? 0 : 0.45) +
                                 (tempo < 50 || tempo > 165 ? 1 : 0);
                        });
    // One that lasts sets the tempo of the whole film. A passing one is met only if it is near that tempo.
    const double seconds = pulse.landings.back() - pulse.landings.front();
    if (seconds > longest) longest = seconds, period = {beat, beat / 1.03, beat * 1.03, period.metre};
    if (seconds < std::min(8.0, 0.25 * clock.duration()) && std::abs(std::log(beat / period.wanted)) > 0.07) continue;
    const Sample first = clock.samples(pulse.landings.front());
    std::erase_if(anchors, [&](const Anchor& other) {
      return other.kind <= Kind::kOpening && other.at > first && other.at <= clock.samples(pulse.landings.back());
    });
    for (Anchor& anchor : anchors) {
      if (anchor.at > first && anchor.at <= clock.samples(pulse.landings.back())) anchor.period = beat;
    }
    for (int i = 0; i<count(pulse.landings); i += beat> cycle ? 2 : 1) {
      // The first beat is the film's first frame, so the pulse is joined where a beat or two can reach it.
      const Sample at = clock.samples(pulse.landings[i]);
      if (static_cast<double>(at) > 0.7 * beat)
        anchors.push_back({at, 4, Kind::kLanding, i > 0 && static_cast<double>(at) > 2.2 * beat ? beat : 0});
    }
  }
}

std::vector<Anchor> anchors_of(const Draft& draft) {
  std::vector<Anchor> anchors;
  for (const Shot& shot : draft.music.shots) {
    const bool opens = draft.music.section_at(shot.start).start == shot.start;
    const bool marked = std::ranges::binary_search(draft.marked, shot.start);
    if (opens) anchors.push_back({shot.start, shot.transition == "cut" ? 2.0 : 1.2, Kind::kOpening});
    if (shot.transition == "cut") anchors.push_back({shot.start, shot.weight >= kBigCut ? 2.5 : marked ? 0.8 : 0});
  }
  std::erase_if(anchors, [](const Anchor& anchor) { return anchor.weight == 0; });
  const auto& cues = draft.direction.cues;
  for (const Cue& cue : cues) {
    // An odd bar is for a moment that stands alone.
    const auto crowds = [&](const Cue& other) {
      return other.start < cue.start && cue.start - other.start < draft.clock.samples(8);
    };
    const bool restarts = !draft.direction.strict_bars && std::ranges::none_of(cues, crowds);
    anchors.push_back({cue.start, cue.hit > 0 ? 8.0 : 4.0, restarts ? Kind::kCue : Kind::kHit});
    if (cue.is_span()) anchors.push_back({cue.end, 1.5, Kind::kOpening});
  }
  if (draft.direction.cadence) anchors.push_back({*draft.direction.cadence, 12, Kind::kCue});
  return anchors;
}

bool starts_shot_or_cue(const Draft& draft, Sample at) {
  return item_at(draft.music.shots, at).start == at || std::ranges::any_of(draft.direction.cues, [&](const Cue& cue) {
           return cue.is_span() && (cue.start == at || cue.end == at);
         });
}

// Where the tempo could not be chosen to meet an out point, the last two bars hold back or press on to it.
void meet_out_point(Draft& draft) {
  if (!draft.direction.cadence) return;
  const Sample cadence = *draft.direction.cadence;
  std::vector<Sample>& beats = draft.music.beats;
  const int last = std::max(1, nearest(draft.music.beat_at(cadence)));
  const Sample late = cadence - beats[last];
  const int first = std::max(0, last - 2 * draft.direction.beats_per_bar);
  for (int beat = first + 1; beat < count(beats); ++beat)
    beats[beat] += late * std::min(beat - first, last - first) / (last - first);
  for (const Sample period = std::max<Sample>(beats[last] - beats[last - 1], draft.clock.rate() / 5);
       beats.back() < draft.clock.length();)
    beats.push_back(beats.back() + period);
  while (beats[beats.size() - 2] >= draft.clock.length()) beats.pop_back();
  std::erase_if(draft.restarts, [&](int beat) { return beat >= last; });
  draft.restarts.push_back(last);
}

}  // namespace

void fit_tempo(Draft& draft) {
  Take& music = draft.music;
  const Direction& direction = draft.direction;
  const Sample length = draft.clock.length();
  if (direction.tempo) {
    music.tempo = *direction.tempo;
    const ColumnGrid grid = ColumnGrid::per_second(music.tempo / 60, draft.clock.rate());
    for (int64_t beat = 0; beat <= grid.columns_before(length); ++beat) music.beats.push_back(grid.start(beat));
    return meet_out_point(draft);
  }
  const double minute = 60.0 * draft.clock.rate();
  const double wanted = std::round(direction.slowest *
                                   std::pow(direction.fastest / direction.slowest, ramp(draft.liveliness, 0.1, 0.85)));
  Period period{minute / wanted, minute / direction.fastest, minute / direction.slowest, direction.beats_per_bar,
                direction.rubato};
  std::vector<Anchor> anchors = anchors_of(draft);
  if (direction.impacts > 0) follow_pulses(draft, anchors, period);
  std::ranges::stable_sort(anchors, {}, &Anchor::at);
  BeatMap map = fit_beats(anchors, length, period);
  music.beats = std::move(map.beats);
  draft.restarts = std::move(map.restarts);
  music.tempo = 60 * (count(music.beats) - 1) / draft.clock.seconds(music.beats.back());
  meet_out_point(draft);
}

void lay_bars(Draft& draft) {
  auto& bars = draft.music.bars;
  const int metre = draft.direction.beats_per_bar;

  const int beats = count(draft.music.beats) - 1;
  draft.restarts.push_back(beats);
  int beat = 0;
  for (const int end : draft.restarts) {
    // One beat left over lengthens the bar before it.
    for (; beat < end; beat += bars.back().beats)
      bars.push_back({beat, end - beat == metre + 1 && end < beats ? metre + 1 : std::min(metre, end - beat)});
  }
}

// The final chord arrives on a strong beat, soon enough to ring before the picture ends, and on a cut if one is near.
void place_cadence(Draft& draft, Sample earliest) {
  draft.cadence = draft.direction.cadence.value_or(earliest);
  if (draft.direction.cadence) return;
  const double ring = std::clamp(0.2 * draft.clock.seconds(draft.last_light), 1.2, 2.8);

  double least = INFINITY;
  for (const Bar& bar : draft.music.bars) {
    for (const int beat : {0, bar.beats < 4 || draft.direction.strict_bars ? 0 : (bar.beats + 1) / 2}) {
      const Sample at = draft.music.beats[bar.first_beat + beat];
      if (at < earliest || at >= draft.last_light) continue;
      const double cost = std::abs(std::log(draft.clock.seconds(draft.last_light - at) / ring)) +
                          (beat > 0 ? 0.45 : 0) - (at > 0 && starts_shot_or_cue(draft, at) ? 0.4 : 0);
      if (cost < least) least = cost, draft.cadence = at;
    }
  }
}

// Sections move to bar lines: to their own cut if that is on one, and otherwise to where a phrase ends.
void square_sections(Draft& draft) {
  Take& music = draft.music;
  const auto start_of = [&](int bar) { return music.beats[music.bars[bar].first_beat]; };
  std::vector<Section> sections = {{0, draft.clock.length()}};
  int opened = 0;
  for (const Section& section : std::span(music.sections).subspan(1)) {
    const double beat = music.beat_at(section.start);
    int best = 0;
    double least = 2.6;
    const auto near =
        std::ranges::lower_bound(music.bars, beat - 4 * draft.direction.beats_per_bar, {}, &Bar::first_beat);
    for (int bar = std::max(opened + 2, static_cast<int>(near - music.bars.begin()));
         bar + 1 < count(music.bars) && start_of(bar + 1) <= draft.cadence; ++bar) {
      const double away = (music.bars[bar].first_beat - beat) / draft.direction.beats_per_bar;
      if (away > least) break;
      const int bars = bar - opened;
      const double cost = std::abs(away) +
                          (bars % 4 == 0   ? 0
                           : bars % 2 == 0 ? 0.7
                                           : 1.5) -
                          (away == 0 && starts_shot_or_cue(draft, section.start) ? 2 : 0);
      if (cost < least) least = cost, best = bar;
    }
    if (best == 0) continue;
    sections.back().end = start_of(opened = best);
    sections.push_back({start_of(best), draft.clock.length()});
  }
  music.sections = std::move(sections);
}

}  // namespace sonoreel
