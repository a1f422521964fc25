#include "stages/compose/tempo_map.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

using Kind = Anchor::Kind;

constexpr double kMostDrift = 0.27;  // in log tempo, from the wanted one
constexpr int kBarsInPhrase = 4;
constexpr int kArrivalsKept = 48;

// One way of reaching an anchor: `beats` equal beats from an earlier one.
struct Arrival {
  int from = -1;
  int via = -1;  // the arrival at `from`
  int beats = 0;
  int place = 0;     // in the phrase, in beats
  double drift = 0;  // the log of its period over the wanted one
  double cost = 0;
};

// How far the tempo may change on leaving one anchor for another, in log tempo.
double give_between(const Anchor& from, const Arrival& there, const Anchor& to) {
  if (from.at == 0 || from.period != to.period) return 1;
  if (from.kind > Kind::kOpening || to.kind > Kind::kOpening) return 0.125;
  return from.kind == Kind::kOpening && there.place == 0 ? 0.07 : 0.015;
}

// How well an anchor is served by a place in the phrase, from 0 to 1.
double fitness(const Anchor& anchor, int place, int metre) {
  const double strength = place == 0                     ? 1
                          : place % (2 * metre) == 0     ? 0.85
                          : place % metre == 0           ? 0.7
                          : 2 * (place % metre) == metre ? 0.4
                                                         : 0.15;
  if (anchor.kind == Kind::kOpening) return place % metre == 0 ? strength : 0.3 * strength;
  return anchor.kind == Kind::kAccent    ? std::min(1.0, strength + 0.2)
         : anchor.kind == Kind::kLanding ? 1
                                         : mix(0.8, 1.0, strength);
}

// `places` has each anchor in beats of the wanted length.
std::vector<Arrival> arrivals_at(int to, const std::vector<Anchor>& anchors, const std::vector<double>& places,
                                 const std::vector<std::vector<Arrival>>& earlier, const Period& period) {
  const Anchor& anchor = anchors[to];
  const double least_drift = std::log(period.shortest / period.wanted);
  const double most_drift = std::log(period.longest / period.wanted);
  std::vector<Arrival> arrivals;
  double missed = 0;
  for (int from = to - 1, tried = 0; from >= 0 && tried < 8; missed += anchors[from--].weight) {
    const double span = places[to] - places[from];
    const auto fewest = static_cast<int>(std::ceil(span * std::exp(-kMostDrift)));
    const auto most = static_cast<int>(span * std::exp(kMostDrift));
    if (most < fewest || earlier[from].empty()) continue;
    ++tried;
    for (int beats = std::max(fewest, nearest(span) - 24); beats <= std::min(most, nearest(span) + 24); ++beats) {
      const double drift = std::log(span / beats);
      const double stray = anchor.period > 0 ? 0 : drift - std::clamp(drift, least_drift, most_drift);
      const double strain = std::min(span, 24.0) * (1.5 * square(drift) + 40 * square(stray));
      for (int via = 0; via < count(earlier[from]); ++via) {
        const Arrival& there = earlier[from][via];
        const double change = (drift - there.drift) / give_between(anchors[from], there, anchor);
        if (std::abs(change) > 1) continue;
        const int place = (there.place + beats) % (kBarsInPhrase * period.metre);
        const bool opens = anchor.kind == Kind::kCue || (anchor.kind == Kind::kOpening && place % period.metre == 0);
        arrivals.push_back({from, via, beats, opens ? 0 : place, drift,
                            there.cost + missed + strain + 0.6 * square(change) +
                                anchor.weight * (1 - fitness(anchor, place, period.metre))});
      }
    }
  }
  // Of those that would go on alike, only the cheapest is kept.
  std::ranges::stable_sort(arrivals, {}, &Arrival::cost);
  std::set<std::pair<int, int>> seen;
  std::erase_if(arrivals, [&](const Arrival& a) {
    return count(seen) == kArrivalsKept || !seen.emplace(a.place, nearest(200 * a.drift)).second;
  });
  return arrivals;
}

// A phrase moves on through its middle and holds back at its end. Over a whole one, this comes to 1.
double breathing(int place, const Period& period) {
  const double through = (place + 0.5) / (kBarsInPhrase * period.metre);
  return 1 + period.rubato * (0.6 * std::cos(kTurn * through + 0.6) + 0.3 * std::cos(2 * kTurn * through + 0.6));
}

}  // namespace

BeatMap fit_beats(const std::vector<Anchor>& inner, Sample length, const Period& period) {
  std::vector<Anchor> anchors = {{0, 0}};
  std::vector<double> places = {0};
  for (const Anchor& anchor : inner) {
    Anchor& last = anchors.back();
    if (anchor.at == last.at) last.weight += anchor.weight, last.kind = std::max(last.kind, anchor.kind);
    if (anchor.at <= last.at || anchor.at >= length) continue;
    places.push_back(places.back() +
                     static_cast<double>(anchor.at - last.at) / (anchor.period > 0 ? anchor.period : period.wanted));
    anchors.push_back(anchor);
  }
  std::vector<std::vector<Arrival>> arrivals(anchors.size());
  arrivals[0].emplace_back();
  for (int to = 1; to < count(anchors); ++to) arrivals[to] = arrivals_at(to, anchors, places, arrivals, period);

  // The map may leave the anchors at any point, and run on at its last tempo.
  int last = 0;
  double least = INFINITY;
  double missed = 0;
  for (int i = count(anchors) - 1; i >= 0; missed += anchors[i--].weight) {
    if (!arrivals[i].empty() && arrivals[i][0].cost + missed < least) least = arrivals[i][0].cost + missed, last = i;
  }
  std::vector<std::pair<const Anchor*, const Arrival*>> path;
  for (int at = last, via = 0; at >= 0; at = path.back().second->from, via = path.back().second->via)
    path.emplace_back(&anchors[at], &arrivals[at][via]);
  std::ranges::reverse(path);

  BeatMap map{{0}, {}};
  for (size_t i = 1; i < path.size(); ++i) {
    const auto& [anchor, arrival] = path[i];
    std::vector<double> sums(arrival->beats);
    for (int beat = 0; beat < arrival->beats; ++beat)
      sums[beat] = anchor->period > 0 ? 1 : breathing(path[i - 1].second->place + beat, period);
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    const Sample start = map.beats.back();
    for (const double sum : sums)
      map.beats.push_back(start + std::llround(sum / sums.back() * static_cast<double>(anchor->at - start)));
    if (anchor->kind == Kind::kCue) map.restarts.push_back(count(map.beats) - 1);
  }
  const auto& [anchor, arrival] = path.back();
  const double beat = anchor->period > 0 ? anchor->period : period.wanted * std::exp(arrival->drift);
  for (int place = arrival->place; map.beats.back() < length || map.beats.size() < 2; ++place)
    map.beats.push_back(map.beats.back() + std::llround(beat * breathing(place, period)));
  return map;
}

}  // namespace sonoreel
