#include "stages/look/pulses.h"

#include <map>
#include <numeric>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// Movement is laid on even ticks, and compared with itself a little later.
constexpr int kRate = 30;
constexpr int kShortest = 8;
constexpr int kLongest = 2 * kRate;
constexpr int kWindow = 7 * kRate;
constexpr int kHop = kRate;
constexpr double kClear = 0.42;

// For each of six regions, the movement right, down and in all; then the camera's, which bobs when it is carried.
using Pose = std::array<float, 20>;

Pose pose_of(const Stir& stir) {
  Pose pose{};
  for (int cell = 0; cell < View::kCells; ++cell) {
    const int region = (cell % View::kColumns) * 3 / View::kColumns + (cell < View::kCells * 5 / 9 ? 0 : 3);
    pose[region] += stir.right[cell];
    pose[6 + region] += stir.down[cell];
    pose[12 + region] += 0.4F * stir.moved[cell];
  }
  pose[18] = 0.1F * stir.camera.right[0];
  pose[19] = 0.1F * stir.camera.down[0];
  return pose;
}

// How like itself a run of vectors is at each lag, from -1 to 1, once its mean is taken away.
template <size_t kSize>
std::vector<double> likeness(std::vector<std::array<float, kSize>> run, int lags) {
  std::array<float, kSize> mean{};
  for (const auto& values : run) {
    for (size_t i = 0; i < kSize; ++i) mean[i] += values[i] / static_cast<float>(run.size());
  }
  std::vector<double> powers = {0};
  for (auto& values : run) {
    for (size_t i = 0; i < kSize; ++i) values[i] -= mean[i];
    // One great movement must not outweigh all the cycles.
    const float size = std::sqrt(std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 1e-12F)));
    for (float& value : values) value /= size;
    powers.push_back(powers.back() + square(size));
  }
  std::vector<double> alike(lags + 1);
  for (int lag = 0; lag <= lags; ++lag) {
    std::array<float, kSize> sums{};
    for (int t = lag; t < count(run); ++t) {
      for (size_t i = 0; i < kSize; ++i) sums[i] += run[t][i] * run[t - lag][i];
    }
    alike[lag] =
        std::reduce(sums.begin(), sums.end()) / std::sqrt(powers[count(run) - lag] * (powers.back() - powers[lag]));
  }
  return alike;
}

struct Cycle {
  double ticks = 0;
  double clarity = 0;
};

// The shortest lag at which the movement, having been unlike itself, is about as like itself as it gets.
Cycle find_cycle(const std::vector<double>& alike, int longest) {
  std::vector<Cycle> peaks;
  double lowest = 1;
  for (int lag = 1; lag <= longest; ++lag) {
    lowest = std::min(lowest, alike[lag]);
    const double bend = 2 * alike[lag] - alike[lag - 1] - alike[lag + 1];
    if (lag < kShortest || alike[lag] < std::max(alike[lag - 1], alike[lag + 1]) || bend <= 0) continue;
    const double ticks = lag + (alike[lag + 1] - alike[lag - 1]) / (2 * bend);
    // What is periodic comes round a second time.
    const int again = nearest(2 * ticks);
    const double echo = std::max({alike[again - 1], alike[again], alike[again + 1]});
    peaks.push_back(
        {ticks, std::min(0.7 * alike[lag] + 0.3 * echo + 0.25 * std::max(-lowest, 0.0), alike[lag] - lowest)});
  }
  if (peaks.empty()) return {};
  const double best = std::ranges::max(peaks, {}, &Cycle::clarity).clarity;
  return *std::ranges::find_if(peaks, [&](const Cycle& peak) { return peak.clarity >= best - 0.25 * std::abs(best); });
}

class ShotWatcher {
 public:
  ShotWatcher(const Stirs& stirs, const std::vector<Jolt>& jolts, const Clock& clock)
      : stirs_(stirs), jolts_(jolts), clock_(clock) {}

  // Adds the pulses between two ticks.
  void watch(int first, int end, std::vector<Pulse>& pulses, const Watch& watch) const {
    const int length = std::min(kWindow, end - first);
    const int longest = std::min(kLongest, (length - 3) * 2 / 7);
    if (longest < 2 * kShortest) return;
    std::vector<Cycle> run;
    int from = first;
    int until = first;
    const auto finish = [&] {
      if (!run.empty()) add(run, from, until, pulses);
      run.clear();
    };
    for (int start = first; start < end - length + kHop; start += kHop) {
      watch.stop_if_cancelled();
      const int at = std::min(start, end - length);
      Cycle cycle = cycle_in(at, length, longest);
      if (!run.empty() && cycle.clarity > 0) {
        // A step and a stride are the same pulse.
        const double octaves = std::log2(cycle.ticks / run.back().ticks);
        cycle.ticks /= std::exp2(std::round(octaves));
        if (std::abs(octaves - std::round(octaves)) > 0.13) cycle.ticks *= std::exp2(std::round(octaves)), finish();
      }
      if (cycle.clarity < (run.empty() ? kClear : 0.8 * kClear)) {
        finish();
        continue;
      }
      if (run.empty())
        from = std::max(at, pulses.empty() ? 0 : nearest(pulses.back().landings.back() * kRate) + kShortest);
      until = at + length;
      run.push_back(cycle);
    }
    finish();
  }

 private:
  // The two steps either side of a tick, and how far it is between them.
  std::tuple<int, int, float> steps_at(int tick) const {
    const Sample at = Sample{tick} * clock_.rate() / kRate;
    const int step = stirs_.step_of(clock_.frame_at(at));
    const int next = std::min(step + 1, stirs_.steps() - 1);
    const Sample start = clock_.start(stirs_.frame_of(step));
    return {step, next,
            unit(Ratio{at - start, std::max<Sample>(clock_.start(stirs_.frame_of(next)) - start, 1)}.value())};
  }

  float jolt_at(int tick) const {
    const auto [step, next, share] = steps_at(tick);
    return mix(jolts_[step].size, jolts_[next].size, share);
  }

  Cycle cycle_in(int first, int length, int longest) const {
    poses_.erase(poses_.begin(), poses_.lower_bound(std::get<0>(steps_at(first))));
    const auto pose_at = [&](int step) -> const Pose& {
      const auto known = poses_.find(step);
      return known != poses_.end() ? known->second : poses_[step] = pose_of(stirs_.at(step));
    };
    std::vector<Pose> poses(length);
    std::vector<std::array<float, 1>> jolts(length);
    double amount = 0;
    for (int t = 0; t < length; ++t) {
      const auto [step, next, share] = steps_at(first + t);
      std::ranges::transform(pose_at(step), pose_at(next), poses[t].begin(),
                             [at = share](float a, float b) { return mix(a, b, at); });
      jolts[t] = {jolt_at(first + t)};
      amount += std::reduce(&poses[t][12], &poses[t][18]) / length;
    }
    // Less is an encoder's breathing, or ripples.
    if (amount < 0.03) return {};
    const Cycle moving = find_cycle(likeness(poses, 2 * longest + 2), longest);
    // Blows can keep time though no two are alike.
    const bool blows = std::ranges::count_if(jolts, [](const auto& jolt) { return jolt[0] > 1; }) >= 5;
    const Cycle striking = blows ? find_cycle(likeness(jolts, 2 * longest + 2), longest) : Cycle();
    return striking.clarity > moving.clarity ? striking : moving;
  }

  // The chain of jolts, about a cycle apart, that adds up to most; by Ellis's dynamic programme for beats.
  std::vector<int> land(const std::vector<Cycle>& cycles, int from, int until) const {
    const int length = until - from;
    std::vector<double> gains(length);
    for (int t = 0; t < length; ++t) gains[t] = jolt_at(from + t);
    const double scale = std::sqrt(std::inner_product(gains.begin(), gains.end(), gains.begin(), 1e-9) / length);
    std::vector<double> best(length);
    std::vector<int> before(length, -1);
    double period = 0;
    for (int t = 0; t < length; ++t) {
      period = cycles[std::clamp((t - kWindow / 2) / kHop, 0, count(cycles) - 1)].ticks;
      best[t] = t < period ? 0 : -INFINITY;
      for (int gap = nearest(0.7 * period); gap <= std::min(t, nearest(1.4 * period)); ++gap) {
        const double total = best[t - gap] - 60 * square(std::log(gap / period));
        if (total > best[t]) best[t] = total, before[t] = t - gap;
      }
      best[t] += gains[t] / scale;
    }
    std::vector<int> ticks;
    for (int t = static_cast<int>(std::max_element(best.end() - nearest(period), best.end()) - best.begin()); t >= 0;
         t = before[t])
      ticks.push_back(t);
    // A window reaches past where the movement begins and ends.
    for (int end = 0; end < 2; ++end) {
      std::ranges::reverse(ticks);
      while (!ticks.empty() && gains[ticks.back()] < 0.4 * scale) ticks.pop_back();
    }
    std::ranges::sort(ticks);
    return ticks;
  }

  // Blows at uneven gaps can look alike from one to the next. Most must fall on the landings, or half way between.
  bool keeps_time(const Pulse& pulse) const {
    const std::vector<double>& landings = pulse.landings;
    double all = 0;
    double timely = 0;
    for (int i = 0; i + 1 < count(landings); ++i) {
      const double half = (landings[i + 1] - landings[i]) / 2;
      for (int tick = nearest(landings[i] * kRate); tick < nearest(landings[i + 1] * kRate); ++tick) {
        const double weight = square(std::max(jolt_at(tick) - 0.8, 0.0));
        all += weight;
        timely += std::abs(std::remainder(1.0 * tick / kRate - landings[i], half)) < 0.07 ? weight : 0;
      }
    }
    return timely >= 0.7 * all - 0.3;
  }

  void add(const std::vector<Cycle>& cycles, int from, int until, std::vector<Pulse>& pulses) const {
    if (until - from < 3 * cycles.back().ticks) return;
    const std::vector<int> ticks = land(cycles, from, until);
    if (ticks.size() < 4) return;
    Pulse pulse;
    for (const Cycle& cycle : cycles) pulse.confidence += static_cast<float>(unit(cycle.clarity) / count(cycles));
    // A line through each landing's neighbours takes out the rounding to frames.
    for (int i = 0; i < count(ticks); ++i) {
      double weights = 0, x = 0, y = 0, xx = 0, xy = 0;
      for (int j = std::max(i - 3, 0); j <= std::min(i + 3, count(ticks) - 1); ++j) {
        const double weight = 4 - std::abs(j - i);
        weights += weight, x += weight * (j - i), y += weight * ticks[j], xx += weight * square(j - i),
            xy += weight * (j - i) * ticks[j];
      }
      pulse.landings.push_back(std::max(from + (y * xx - x * xy) / (weights * xx - x * x), 0.0) / kRate);
    }
    double unevenness = 0;
    for (int i = 2; i < count(ticks); ++i)
      unevenness += std::abs(ticks[i] - 2 * ticks[i - 1] + ticks[i - 2]) / (count(ticks) - 2.0);
    const auto blows = std::ranges::count_if(ticks, [&](int tick) { return jolt_at(from + tick) > 0.55F; });
    if (pulse.confidence < 0.55 && 10 * blows < 7 * count(ticks)) return;
    if (pulse.confidence > 0.85 || (unevenness < 1.2 + 0.08 * kRate * pulse.period() && keeps_time(pulse)))
      pulses.push_back(std::move(pulse));
  }

  const Stirs& stirs_;
  const std::vector<Jolt>& jolts_;
  const Clock& clock_;
  mutable std::map<int, Pose> poses_;  // of the steps in the latest window
};

}  // namespace

std::vector<Pulse> find_pulses(const Stirs& stirs, const std::vector<Jolt>& jolts,
                               const std::vector<Transition>& transitions, const Clock& clock, const Watch& watch) {
  const ShotWatcher watcher(stirs, jolts, clock);
  const auto tick_of = [&](int frame) {
    return static_cast<int>(clock.start(std::clamp(frame, 0, clock.frames())) * kRate / clock.rate());
  };
  std::vector<Pulse> pulses;
  for (int i = 0; i <= count(transitions); ++i) {
    watcher.watch(i == 0 ? tick_of(1) : tick_of(transitions[i - 1].last + 2) + 1,
                  tick_of(i == count(transitions) ? clock.frames() : transitions[i].first - 1), pulses, watch);
  }
  return pulses;
}

}  // namespace sonoreel
