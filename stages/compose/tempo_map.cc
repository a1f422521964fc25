#include "stages/compose/tempo_map.h"

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

constexpr double kMostChange = 0.125;  // in log tempo, from one span to the next, before it is eased
constexpr double kMostDrift = 0.27;    // from the wanted tempo

// One way of reaching an anchor: `beats` equal beats from an earlier one.
struct Arrival {
  int from = -1;
  int via = -1;  // the arrival at `from`
  int beats = 0;
  double drift = 0;  // the log of its period over the wanted one
  double cost = 0;
};

// `places` has each anchor in beats of the wanted length.
std::vector<Arrival> arrivals_at(int to, const std::vector<Anchor>& anchors, const std::vector<double>& places,
                                 const std::vector<std::vector<Arrival>>& earlier, const Period& period) {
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
    const int stride = 1 + (most - fewest) / 12;
    for (int beats = fewest + wrap(nearest(span) - fewest, stride); beats <= most; beats += stride) {
      Arrival best{from, -1, beats, std::log(span / beats), INFINITY};
      const double stray = anchors[to].period > 0 ? 0 : best.drift - std::clamp(best.drift, least_drift, most_drift);
      const double strain = std::min(span, 16.0) * (0.6 * square(best.drift) + 6 * square(stray));
      for (int via = 0; via < count(earlier[from]); ++via) {
        const double change = from == 0 ? 0 : best.drift - earlier[from][via].drift;
        const double cost = earlier[from][via].cost + missed + 40 * square(change) + strain;
        if (std::abs(change) <= kMostChange && cost < best.cost) best.cost = cost, best.via = via;
      }
      if (best.via >= 0) arrivals.push_back(best);
    }
  }
  return arrivals;
}

struct Span {
  Sample start;
  Sample end;
  int beats;
};

// Spreads each change of tempo over the beats around it, keeping every span's total.
std::vector<double> eased_lengths(const std::vector<Span>& spans) {
  std::vector<double> lengths;
  for (const Span& span : spans)
    lengths.insert(lengths.end(), span.beats, Ratio{span.end - span.start, span.beats}.value());
  for (int pass = 0; pass < 6; ++pass) {
    const std::vector<double> before = lengths;
    for (int i = 0; i < count(before); ++i)
      lengths[i] = (before[std::max(i - 1, 0)] + 2 * before[i] + before[std::min(i + 1, count(before) - 1)]) / 4;
    auto first = lengths.begin();
    for (const Span& span : spans) {
      double total = 0;
      for (int i = 0; i < span.beats; ++i) total += first[i];
      for (int i = 0; i < span.beats; ++i) *first++ *= static_cast<double>(span.end - span.start) / total;
    }
  }
  return lengths;
}

}  // namespace

std::vector<Sample> fit_beats(const std::vector<Anchor>& inner, Sample length, const Period& period) {
  std::vector<Anchor> anchors = {{0, 0}};
  for (const Anchor& anchor : inner) {
    if (anchor.at >= length) break;
    if (anchor.at == anchors.back().at) anchors.back().weight += anchor.weight;
    if (anchor.at > anchors.back().at) anchors.push_back(anchor);
  }
  anchors.push_back({length, 0.1});

  std::vector<double> places = {0};
  for (int i = 1; i < count(anchors); ++i)
    places.push_back(places.back() + static_cast<double>(anchors[i].at - anchors[i - 1].at) /
                                         (anchors[i].period > 0 ? anchors[i].period : period.wanted));
  std::vector<std::vector<Arrival>> arrivals(anchors.size());
  arrivals[0].emplace_back();
  for (int to = 1; to < count(anchors); ++to) arrivals[to] = arrivals_at(to, anchors, places, arrivals, period);

  // The map may leave the anchors at any point, and run on at its last tempo.
  int last = 0;
  int via = 0;
  double least = INFINITY;
  double missed = 0;
  for (int i = count(anchors) - 1; i >= 0; missed += anchors[i--].weight) {
    for (int a = 0; a < count(arrivals[i]); ++a) {
      if (arrivals[i][a].cost + missed < least) least = arrivals[i][a].cost + missed, last = i, via = a;
    }
  }
  std::vector<Span> spans;
  if (anchors[last].at < length) {
    const Sample beat = std::llround(period.wanted * std::exp(arrivals[last][via].drift));
    const auto beats = static_cast<int>((length - anchors[last].at + beat - 1) / beat);
    spans.push_back({anchors[last].at, anchors[last].at + beats * beat, beats});
  }
  while (last > 0) {
    const Arrival& arrival = arrivals[last][via];
    spans.push_back({anchors[arrival.from].at, anchors[last].at, arrival.beats});
    last = arrival.from;
    via = arrival.via;
  }
  std::ranges::reverse(spans);

  const std::vector<double> lengths = eased_lengths(spans);
  std::vector<Sample> beats;
  for (const Span& span : spans) {
    double done = 0;
    for (int i = 0; i < span.beats; ++i) {
      beats.push_back(span.start + std::llround(done));
      done += lengths[beats.size() - 1];
    }
  }
  beats.push_back(spans.back().end);
  return beats;
}

}  // namespace sonoreel
