// The pulse: beats that meet the cuts, and bars that meet the sections.
#include "stages/compose/draft.h"
#include "stages/compose/tempo_map.h"

namespace sonoreel {
namespace {

int nearest_beat(const Take& music, Sample at) { return std::min(nearest(music.beat_at(at)), count(music.beats) - 1); }

// Sections and the final chord start on multiples of this many beats.
int stride(const Direction& direction) { return direction.strict_bars ? direction.beats_per_bar : 1; }

// Where the picture keeps time, the beat is its cycle, or half or twice that, and falls on the landings.
void follow_pulses(const Draft& draft, std::vector<Anchor>& anchors, Period& period) {
  const Clock& clock = draft.clock;
  const double usual = std::sqrt(period.shortest * period.longest);
  double longest = 0.25 * clock.duration();
  for (const Pulse& pulse : draft.reading.pulses) {
    const double cycle = pulse.period() * clock.rate();
    const double beat = cycle * std::exp2(std::clamp(std::round(std::log2(usual / cycle) - 0.1), -1.0, 1.0));
    const Sample first = clock.samples(pulse.landings.front());
    for (Anchor& anchor : anchors) {
      if (anchor.at > first && anchor.at <= clock.samples(pulse.landings.back())) anchor.period = beat;
    }
    for (int i = 0; i<count(pulse.landings); i += beat> cycle ? 2 : 1)
      anchors.push_back({clock.samples(pulse.landings[i]), 4, i > 0 ? beat : 0});
    // One that lasts sets the tempo of the whole film.
    if (pulse.landings.back() - pulse.landings.front() > longest) {
      longest = pulse.landings.back() - pulse.landings.front();
      period = {beat, beat / 1.1, beat * 1.1};
    }
  }
}

// The final chord arrives soon enough to ring before the picture ends, and on a cut if one is near.
int cadence_beat(const Draft& draft, const std::vector<double>& stresses) {
  const double ring = std::clamp(0.17 * draft.clock.seconds(draft.last_light), 1.0, 2.8);
  int best = 0;
  double least = INFINITY;
  for (int beat = 0; beat < count(stresses) && draft.music.beats[beat] < draft.last_light;
       beat += stride(draft.direction)) {
    const double left = draft.clock.seconds(draft.last_light - draft.music.beats[beat]);
    const double cost = std::abs(std::log(left / ring)) - 0.7 * stresses[beat];
    if (cost < least) least = cost, best = beat;
  }
  return best;
}

// Fills the beats from `first` until `end` with bars, mostly of the usual length, that start on stressed beats.
void fill_with_bars(Draft& draft, int first, int end, const std::vector<double>& stresses) {
  const int usual = draft.direction.beats_per_bar;
  auto& bars = draft.music.bars;
  if (draft.direction.strict_bars) {
    for (int beat = first; beat < end; beat += usual) bars.push_back({beat, std::min(usual, end - beat)});
    return;
  }
  std::vector<double> best(end - first + 1, INFINITY);
  std::vector<int> lengths(best.size());
  best[0] = 0;
  for (int to = 1; to < count(best); ++to) {
    for (int beats = 1; beats <= std::min(to, usual + 2); ++beats) {
      // An odd bar is least noticed at the end, where it stretches or hurries into the next section.
      const double oddness =
          beats == usual ? 0
                         : (beats == 1 ? 2 : 0.7 + 0.1 * std::abs(beats - usual)) - (to + 1 == count(best) ? 0.2 : 0);
      const double cost = best[to - beats] + oddness - stresses[first + to - beats];
      if (cost < best[to]) best[to] = cost, lengths[to] = beats;
    }
  }
  const auto before = std::ssize(bars);
  for (int to = end - first; to > 0; to -= lengths[to]) bars.push_back({first + to - lengths[to], lengths[to]});
  std::reverse(bars.begin() + before, bars.end());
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
    return;
  }
  std::vector<Anchor> anchors;
  for (const Shot& shot : music.shots)
    anchors.push_back({shot.start, shot.transition == "cut" ? 1.2 + 2 * shot.weight : 0.3});
  for (const Cue& cue : direction.cues) {
    anchors.push_back({cue.start, cue.hit > 0 ? 6.0 : 2.0});
    if (cue.is_span()) anchors.push_back({cue.end, 1});
  }
  const double minute = 60.0 * draft.clock.rate();
  const double wanted =
      direction.slowest * std::pow(direction.fastest / direction.slowest, ramp(draft.liveliness, 0.1, 0.85));
  Period period{minute / wanted, minute / direction.fastest, minute / direction.slowest};
  if (direction.impacts > 0) follow_pulses(draft, anchors, period);
  std::ranges::stable_sort(anchors, {}, &Anchor::at);
  music.beats = fit_beats(anchors, length, period);
  music.tempo = 60 * (count(music.beats) - 1) / draft.clock.seconds(music.beats.back());
}

void lay_bars(Draft& draft) {
  Take& music = draft.music;
  const int beats = count(music.beats) - 1;
  std::vector<double> stresses(beats + 1);
  for (const Shot& shot : music.shots) {
    const int beat = nearest_beat(music, shot.start);
    if (music.beats[beat] == shot.start && beat > 0) stresses[beat] = 0.35 + 1.2 * shot.weight;
  }
  const int cadence = cadence_beat(draft, stresses);
  draft.cadence = music.beats[cadence];

  // Sections move to the nearest beat, or strict bar. One that is left with less than two beats, or only the last
  // chord, joins the one before.
  std::vector<Section> sections;
  std::vector<int> firsts;
  for (const Section& section : music.sections) {
    const int beat = stride(draft.direction) * nearest(music.beat_at(section.start) / stride(draft.direction));
    if (!firsts.empty() && (beat < firsts.back() + 2 || beat > cadence - 2)) continue;
    if (!sections.empty()) sections.back().end = music.beats[beat];
    sections.push_back({music.beats[beat], draft.clock.length()});
    firsts.push_back(beat);
  }
  music.sections = std::move(sections);
  if (cadence > 0) firsts.push_back(cadence);
  firsts.push_back(beats);
  for (size_t i = 0; i + 1 < firsts.size(); ++i) fill_with_bars(draft, firsts[i], firsts[i + 1], stresses);
}

}  // namespace sonoreel
