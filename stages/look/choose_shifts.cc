#include <map>

#include "stages/base/numbers.h"
#include "stages/look/shifts.h"

namespace sonoreel {
namespace {

// The cost of each edit.
constexpr double kEdit = 0.25;
// And a second of any shift, so that where nothing tells two apart the music stays in place.
constexpr double kMoved = 1e-4;
// The shift of new footage.
constexpr Sample kNew = INT64_MIN;

// For each shift in play, the cheapest way through the frames so far that ends in it: Viterbi's algorithm.
class Trellis {
 public:
  // The shifts proposed near a second take the place of the others, but for the one that leads.
  void look_around(int second, const Proposals& proposals) {
    constexpr int kNear = 6;  // seconds
    const Way best = cheapest();
    std::map<Sample, Way> near = {{kNew, ways_.at(kNew)}, {steps_[best.step].shift, best}};
    for (int i = std::max(0, second - kNear); i < std::min(count(proposals), second + kNear + 1); ++i) {
      for (const Sample shift : proposals[i])
        near.try_emplace(shift, ways_.contains(shift) ? ways_[shift] : Way{INFINITY, 0});
    }
    ways_ = std::move(near);
  }

  // Each way goes on through a frame, or starts afresh from the cheapest at the price of an edit.
  template <class Cost>
  void advance(Sample at, double edit, Cost cost_of) {
    const Way best = cheapest();
    for (auto& [shift, way] : ways_) {
      if (best.cost + edit < way.cost) {
        // A way that has just been started afresh leads nowhere, so its step is used again.
        if (steps_[way.step].shift != shift || steps_[way.step].is_followed)
          way.step = count(steps_), steps_.emplace_back();
        steps_[best.step].is_followed = true;
        steps_[way.step] = {at, shift, best.step};
        way.cost = best.cost + edit;
      }
      way.cost += cost_of(shift);
    }
  }

  ChosenShifts trace_back(Sample end) const {
    ChosenShifts chosen{{}, cheapest().cost};
    for (int step = cheapest().step; step >= 0; end = steps_[step].start, step = steps_[step].before) {
      if (steps_[step].shift != kNew) chosen.matches.push_back({{steps_[step].start, end}, steps_[step].shift});
    }
    std::ranges::reverse(chosen.matches);
    return chosen;
  }

 private:
  struct Step {
    Sample start = 0;
    Sample shift = kNew;
    int before = -1;
    bool is_followed = false;
  };
  struct Way {
    double cost;
    int step;
  };

  Way cheapest() const {
    return std::ranges::min_element(ways_, {}, [](const auto& way) { return way.second.cost; })->second;
  }

  std::vector<Step> steps_ = {Step{.is_followed = true}};
  std::map<Sample, Way> ways_ = {{kNew, {0, 0}}};
};

}  // namespace

ChosenShifts choose_shifts(const Comparison& comparison, const Proposals& proposals) {
  const Clock& clock = comparison.film.clock();
  Trellis trellis;
  for (int frame = 0, second = -1; frame < clock.frames(); ++frame) {
    const Sample at = clock.start(frame);
    if (const auto now = static_cast<int>(std::min<Sample>(at / clock.rate(), count(proposals) - 1)); now != second)
      trellis.look_around(second = now, proposals);
    const double seconds = std::min(clock.seconds(clock.start(frame + 1) - at), 1.0);
    trellis.advance(at, frame > 0 ? kEdit : 0, [&](Sample shift) {
      if (shift == kNew) return seconds * Comparison::kNewFootage;
      return seconds * (comparison.of_frame(frame, shift).cost() + (shift != 0 ? kMoved : 0));
    });
  }
  return trellis.trace_back(clock.length());
}

}  // namespace sonoreel
