#include "stages/base/numbers.h"
#include "stages/look/shifts.h"

namespace sonoreel {
namespace {

class Proposer {
 public:
  explicit Proposer(const Comparison& comparison)
      : comparison_(comparison), film_(comparison.film), clock_(film_.clock()), second_(clock_.rate()) {
    const Clock& earlier = comparison.earlier.clock();
    for (Sample at = 0; at < earlier.length(); at += second_ / 8)
      index_.push_back(comparison.earlier.ranks(earlier.frame_at(at)));
  }

  // Each lasts until another is clearly better, which carries them through stillness and black.
  Proposals run(const Watch& watch) const {
    const auto seconds = static_cast<int>((clock_.length() + second_ - 1) / second_);
    Proposals proposals(seconds);
    Sample shift = 0;
    for (int second = 0; second < seconds; ++second) {
      watch.stop_if_cancelled();
      const Span span = window(second);
      Sample best = refined(span, shift, second_ / 10);
      if (const auto fit = comparison_.of_span(span, best); fit.movement > 0.2 || fit.look > 0.4) {
        if (const Sample far = searched(span, shift); is_clearly_better(span, far, best)) best = far;
      }
      proposals[second][0] = shift = is_clearly_better(span, best, shift) ? best : shift;
    }
    for (int second = seconds - 1; second >= 0; --second) {
      if (is_clearly_better(window(second), proposals[second][0], shift)) shift = proposals[second][0];
      proposals[second][1] = shift;
    }
    return proposals;
  }

 private:
  // The best shift within `reach` of one. That one stays unless another is clearly better.
  Sample refined(Span span, Sample shift, Sample reach) const {
    Sample best = shift;
    double least = 0.9 * comparison_.of_span(span, shift).cost() - 1e-3;
    for (Sample step = second_ / 120, by = -reach / step * step; by <= reach; by += step) {
      if (const double cost = comparison_.of_span(span, shift + by).cost(); cost < least)
        least = cost, best = shift + by;
    }
    return best;
  }

  // Looks through the whole earlier edit, outwards from `expected`, so that of two equal places the nearer wins.
  Sample searched(Span span, Sample expected) const {
    constexpr int kMostCompared = 6000;
    constexpr int kMostRefined = 4;
    const int middle = clock_.frame_at((span.start + span.end) / 2);
    const Sample step = second_ / 8;
    const auto places = static_cast<int>(index_.size());
    const int centre = static_cast<int>(std::clamp<Sample>((clock_.start(middle) - expected) / step, 0, places - 1));
    std::vector<std::pair<double, Sample>> found;
    for (int i = 0; i < 2 * places && count(found) < kMostCompared; ++i) {
      const int place = centre + (i % 2 == 0 ? i / 2 : -(i + 1) / 2);
      if (place < 0 || place >= places || unlike_in_look(film_.ranks(middle), index_[place]) > 0.85F) continue;
      const Sample shift = film_.middle(middle) - place * step;
      found.emplace_back(comparison_.of_span(span, shift, 6).cost() + 1e-7 * i, shift);
    }
    const auto best = found.begin() + std::min(kMostRefined, count(found));
    std::partial_sort(found.begin(), best, found.end());
    found.erase(best, found.end());
    for (auto& [cost, shift] : found) {
      shift = refined(span, shift, step);
      cost = comparison_.of_span(span, shift).cost() + 1e-4 * std::log1p(clock_.seconds(std::abs(shift - expected)));
    }
    return found.empty() ? expected : std::ranges::min(found).second;
  }

  Span window(int second) const {
    return Span{second * second_ - second_ / 4, (second + 1) * second_ + second_ / 4}.within({0, clock_.length()});
  }

  bool is_clearly_better(Span span, Sample shift, Sample than) const {
    const double cost = comparison_.of_span(span, shift).cost();
    return cost < Comparison::kNewFootage && cost < 0.9 * comparison_.of_span(span, than).cost() - 1e-3;
  }

  const Comparison& comparison_;
  const Likeness& film_;
  const Clock& clock_;
  Sample second_;
  std::vector<Likeness::Ranks> index_;  // the earlier edit, every eighth of a second
};

}  // namespace

Proposals propose_shifts(const Comparison& comparison, const Watch& watch) { return Proposer(comparison).run(watch); }

}  // namespace sonoreel
