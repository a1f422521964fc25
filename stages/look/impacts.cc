#include "stages/look/impacts.h"

#include <complex>
#include <set>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// Rightwards and downwards.
using Vector = std::complex<float>;

// The frame is watched through overlapping round windows, so that one thing's stop is not lost in another's movement.
constexpr int kAcross = 5;
constexpr int kWindows = 2 * kAcross;
constexpr float kRadius = 6;  // cells

struct Mover {
  float amount = 0;  // of difference, in thousandths of the frame
  Vector place;      // its centre, in cells
  Vector flow;       // as the slopes of its edges tell, which fails when it is fast
};
using Movers = std::array<Mover, kWindows + 1>;  // and last, the whole frame

Vector place_of(int cell) {
  const int row = cell / View::kColumns;
  return {static_cast<float>(cell % View::kColumns), static_cast<float>(row)};
}

Movers movers_of(const Stir& stir) {
  static const auto weights = [] {
    std::array<Stir::Cells, kWindows + 1> all{};
    all.back().fill(1000.F / View::kCells);
    for (int w = 0; w < kWindows; ++w) {
      const Vector centre(1.5F + 3 * static_cast<float>(w % kAcross), w < kAcross ? 2 : 6);
      for (int cell = 0; cell < View::kCells; ++cell)
        all[w][cell] = std::max(0.F, 1 - std::norm((place_of(cell) - centre) / kRadius)) * 1000 / View::kCells;
    }
    return all;
  }();
  Movers movers;
  for (int cell = 0; cell < View::kCells; ++cell) {
    for (int w = 0; w <= kWindows && stir.moved[cell] > 0; ++w) {
      movers[w].amount += weights[w][cell] * stir.moved[cell];
      movers[w].place += weights[w][cell] * stir.moved[cell] * place_of(cell);
      movers[w].flow += weights[w][cell] * Vector(stir.right[cell], stir.down[cell]);
    }
  }
  for (Mover& mover : movers) mover.place /= mover.amount + 1e-6F;
  return movers;
}

// What moved in one window, by steps from now, as far as the shot goes.
struct Trail {
  const Movers* now;
  int back;
  int ahead;
  int window;

  const Mover& operator[](int step) const { return now[std::clamp(step, back, ahead)][window]; }
  Trail whole() const { return {now, back, ahead, kWindows}; }
  // The difference itself travels with whatever makes it, however fast or blurred that is.
  Vector travel(int step) const {
    const Vector way = (*this)[step].place - (*this)[step - 1].place;
    return 5 * std::min((*this)[step].amount, (*this)[step - 1].amount) * way / std::max(1.F, std::abs(way));
  }
  Vector arriving(int step) const { return (*this)[step].flow + travel(step); }
  Vector leaving(int step) const { return (*this)[step + 1].flow + travel(step + 2); }
  Vector heading() const { return (arriving(0) + arriving(-1)) / (std::abs(arriving(0) + arriving(-1)) + 1e-9F); }
  float along(Vector way) const { return (way * std::conj(heading())).real(); }

  // Momentum that is lost counts for more on the way down: things land more often than they hit a ceiling.
  float lost() const {
    return 0.092F * std::max(along(arriving(0) + arriving(-1)) - 0.65F * along(leaving(0) + leaving(1)), 0.F) *
           (1 + 0.75F * heading().imag());
  }
  float burst() const {
    const Trail& at = *this;
    return 0.6F * (at[0].amount - 4.5F * std::max({at[-2].amount, at[-3].amount, at[-4].amount}));
  }
  // What starts out of stillness and carries on is not a blow, but the swing before one.
  float sudden() const {
    const Trail all = whole();
    return std::max(burst() - 0.42F * std::min({all[1].amount, all[2].amount, all[3].amount, all[4].amount}), 0.F);
  }
  float jolt() const {
    float usual = 0;
    for (int step = back; step <= ahead; ++step) usual += (*this)[step].amount / static_cast<float>(ahead - back + 1);
    return (lost() + sudden()) / (usual + 1.4F);
  }
  // Momentum is also lost from a window that a thing is leaving. So the thing is followed through the whole frame,
  // until it stops, turns, or sets something larger moving.
  int steps_to_contact(int most) const {
    const Trail all = whole();
    int step = 0;
    while (step < most && lost() > burst() && all[step + 1].amount > 0.35F * all[0].amount &&
           all[step + 1].amount < 1.6F * all[step].amount && along(all.leaving(step)) > -0.1F * along(arriving(0)) &&
           along(all[step + 1].flow) > 0.05F * all[step + 1].amount) {
      ++step;
    }
    return step;
  }
};

// Steps at which the whole picture changes, and tells nothing of what moves in it.
std::vector<bool> upheavals(const Stirs& stirs, const std::vector<FrameMeasure>& measures,
                            const std::vector<Transition>& transitions) {
  std::vector<bool> upset(stirs.steps());
  const auto mark = [&](int first, int last) {
    for (int step = stirs.step_of(first - 1) + 1; step <= stirs.step_of(last - 1) + 1 && step < stirs.steps(); ++step)
      upset[step] = true;
  };
  for (const Transition& transition : transitions) mark(std::max(transition.first, 1), std::max(transition.last, 1));
  for (int frame = 1; frame < count(measures); ++frame) {
    const float before = measures[frame - 1].colour.luma();
    const float after = measures[frame].colour.luma();
    if (std::abs(after - before) > 0.01F + 0.15F * std::max(before, after) || measures[frame].presence() < 0.3F)
      mark(frame, frame);
  }
  upset[0] = true;
  return upset;
}

}  // namespace

std::vector<Jolt> find_jolts(const Stirs& stirs, const std::vector<FrameMeasure>& measures,
                             const std::vector<Transition>& transitions, const Clock& clock, const Watch& watch) {
  constexpr int kRun = 512;
  constexpr int kMargin = 16;
  const std::vector<bool> upset = upheavals(stirs, measures, transitions);
  const auto is_upset = [&](int step) { return step < 0 || step >= stirs.steps() || upset[step]; };
  const auto seconds = [&](int step) { return clock.seconds(clock.start(stirs.frame_of(step))); };
  std::vector<Jolt> found(stirs.steps());
  parallel((stirs.steps() + kRun - 1) / kRun, [&](int run) {
    watch.stop_if_cancelled();
    const int first = run * kRun;
    const int end = std::min(first + kRun, stirs.steps());
    std::vector<Movers> movers;
    for (int step = first - kMargin; step < end + kMargin; ++step) movers.push_back(movers_of(stirs.at(step)));
    for (int step = first; step < end; ++step) {
      const auto reach = [&](int way, double within) {
        int steps = 0;
        while (std::abs(steps) < kMargin && !is_upset(step + steps + way) &&
               std::abs(seconds(step + steps + way) - seconds(step)) < within)
          steps += way;
        return steps;
      };
      Trail best{&movers[step - first + kMargin], reach(-1, 0.41), reach(1, 0.41), 0};
      if (is_upset(step) || best.back > -2 || best.ahead < 2) continue;
      float size = 0;
      for (Trail trail = best; trail.window < kWindows; ++trail.window) {
        if (const float jolt = trail.jolt(); jolt > size) size = jolt, best = trail;
      }
      const int most = reach(1, 0.21);
      const int delay = best.steps_to_contact(most);
      if (size == 0 || delay == most) continue;
      // It is as strong as it is abrupt and large.
      const double strength = 0.2 + 0.45 * ramp(std::log2(size), -0.5, 1.5) +
                              0.35 * ramp(std::log2(best[0].amount + best[-1].amount + 1e-6), 1, 5.5);
      const Vector place = best[delay].amount > 0.2F * best[0].amount ? best[delay].place : best[0].place;
      found[step] = {size,
                     {stirs.frame_of(step + delay), static_cast<float>(strength),
                      (place.real() + 0.5F) / View::kColumns, 1 - (place.imag() + 0.5F) / View::kRows}};
    }
  });
  std::vector<Jolt> jolts(stirs.steps());
  for (int step = 0; step < stirs.steps(); ++step) jolts[step].impact.frame = stirs.frame_of(step);
  for (const Jolt& jolt : found) {
    if (Jolt& held = jolts[stirs.step_of(jolt.impact.frame)]; jolt.size > held.size) held = jolt;
  }
  return jolts;
}

std::vector<Impact> find_impacts(const std::vector<Jolt>& jolts, const std::vector<Pulse>& pulses, const Bars& bars,
                                 const Clock& clock) {
  const auto seconds = [&](const Jolt& jolt) { return clock.seconds(clock.start(jolt.impact.frame)); };
  const auto largest_near = [&](double time, double reach) {
    const auto first = std::ranges::lower_bound(jolts, time - reach, {}, seconds);
    const auto last = std::ranges::upper_bound(jolts, time + reach, {}, seconds);
    return first == last ? nullptr : &*std::ranges::max_element(first, last, {}, &Jolt::size);
  };
  std::set<const Jolt*> chosen;
  for (const Jolt& jolt : jolts) {
    if (jolt.size >= 1 && largest_near(seconds(jolt), 0.23) == &jolt) chosen.insert(&jolt);
  }
  for (const Pulse& pulse : pulses) {
    std::vector<const Jolt*> landed;
    landed.reserve(pulse.landings.size());
    for (const double landing : pulse.landings) landed.push_back(largest_near(landing, 0.09));
    if (2 * std::ranges::count_if(landed, [&](const Jolt* jolt) { return chosen.contains(jolt); }) < count(landed))
      continue;
    std::erase_if(chosen, [&](const Jolt* jolt) {
      const bool within = seconds(*jolt) > pulse.landings.front() && seconds(*jolt) < pulse.landings.back();
      return within && jolt->size < 1.3F && std::ranges::count(landed, jolt) == 0;
    });
    for (const Jolt* jolt : landed) {
      if (jolt != nullptr && jolt->size >= 0.6F && largest_near(seconds(*jolt), 0.15) == jolt) chosen.insert(jolt);
    }
  }
  std::vector<Impact> impacts;
  for (const Jolt* jolt : chosen) {
    const Point place = bars.to_frame({jolt->impact.x, jolt->impact.y});
    impacts.push_back(
        {jolt->impact.frame, jolt->impact.strength, static_cast<float>(place.x), static_cast<float>(place.y)});
  }

  return impacts;
}

}  // namespace sonoreel
