#include "stages/look/find_matches.h"

#include <map>

#include "stages/base/numbers.h"
#include "stages/look/likeness.h"

namespace sonoreel {
namespace {

// The cost, a second, of calling the picture new. One that is alike in look and in movement costs 0.
constexpr double kNewFootage = 0.55;
// And of each edit.
constexpr double kEdit = 0.25;
// And a second of any shift, so that where nothing tells two apart the music stays in place.
constexpr double kMoved = 1e-4;
// In seconds, the longest that a title may hide the picture.
constexpr int kLongestCovered = 10;

// Windows of the film propose shifts against the earlier edit; one pass over its frames then chooses among those.
class Matcher {
 public:
  Matcher(const Likeness& earlier, const Likeness& film, const Watch& watch)
      : earlier_(earlier), film_(film), clock_(film.clock()), second_(clock_.rate()), watch_(watch) {}

  // With the cost of them all, by which other readings of the same two films can be compared.
  std::pair<std::vector<Match>, double> run() {
    propose();
    std::vector<Match> matches;
    for (Match match : choose()) {
      match.shift = settled(match);
      static_cast<Span&>(match) = match.within(Span{0, earlier_.clock().length()}.moved(match.shift));
      Match* last = matches.empty() ? nullptr : &matches.back();
      // A short stretch that was not known, such as a title's card, is no edit if the picture carries on in step.
      if (last != nullptr &&
          std::abs(last->shift - match.shift) <= second_ / 36 + std::max(doubt(*last), doubt(match)) &&
          match.start - last->end < kLongestCovered * second_) {
        if (weight(match) > weight(*last)) last->shift = match.shift;
        last->end = match.end;
        continue;
      }
      if (last != nullptr) match.start = start_after(*last, match);
      if (match.length() >= std::min(second_ / 2, clock_.length() / 2)) matches.push_back(match);
    }
    sharpen_edits(matches);
    if (!matches.empty()) reach_ends(matches);
    return {matches, total_cost_};
  }

 private:
  // Where the film has dropped frames, by how much a shift may be out. It is not known which of them were kept.
  Sample doubt(const Match& match) const {
    constexpr int kLooks = 8;
    Sample sum = 0;
    for (int i = 0; i < kLooks; ++i) {
      const Sample at = match.start + match.length() * (2 * i + 1) / (Sample{2} * kLooks);
      if (film_.hold_at(at) > second_ / 20)
        sum += std::clamp<Sample>(film_.hold_at(at) - earlier_.hold_at(at - match.shift), 0, second_ / 8);
    }
    return sum / kLooks;
  }

  // Of two shifts for one stretch, the surer counts, or else the longer.
  std::pair<Sample, Sample> weight(const Match& match) const {
    return {-doubt(match) / (second_ / 50), match.length()};
  }

  // A still picture that is held for longer is new time, and no repeat.
  Sample start_after(const Match& last, const Match& match) const {
    const Sample start = std::max(match.start, last.end);
    const Span again{start, std::min(match.end, last.end - last.shift + match.shift)};
    return !again.is_empty() && film_.is_still(again) ? again.end : start;
  }

  // Movement is measured over several frames, which blurs an edit. The frames' looks alone place it.
  void sharpen_edits(std::vector<Match>& matches) const {
    for (int i = 0; i < count(matches); ++i) {
      Match& match = matches[i];
      const Sample done = i > 0 ? matches[i - 1].end : 0;
      Match* next = i + 1 < count(matches) ? &matches[i + 1] : nullptr;
      if (match.start > done) match.start = std::max({sharpened(match.start, nullptr, &match), done, match.shift});
      if (next != nullptr && next->start == match.end) {
        match.end = next->start = sharpened(match.end, &match, next);
      } else {
        match.end = std::min({sharpened(match.end, &match, nullptr), next != nullptr ? next->start : clock_.length(),
                              earlier_.clock().length() + match.shift});
      }
    }
  }

  // The frame near `edit` at which the picture stops looking like one side and starts looking like the other, if that
  // is clear. A null side is new footage.
  Sample sharpened(Sample edit, const Match* before, const Match* after) const {
    constexpr double kClearStep = 0.15;
    if (edit == clock_.length()) return edit;
    const auto reach = [&](const Match* side) {
      return std::min(second_ / 3, side != nullptr ? side->length() / 3 : second_);
    };
    const auto unlike = [&](int frame, const Match* side) {
      if (side == nullptr) return 0.F;
      const Sample at = film_.middle(frame) - side->shift;
      if (at < 0 || at >= earlier_.clock().length()) return 1.F;
      return std::min(unlike_in_look(film_.ranks(frame), earlier_.ranks(earlier_.clock().frame_at(at))), 1.F);
    };
    const int first = clock_.frame_at(edit - reach(before));
    std::vector<double> sums = {0};
    for (int frame = first; frame <= clock_.frame_at(edit + reach(after)); ++frame)
      sums.push_back(sums.back() + unlike(frame, before) - unlike(frame, after));
    const int frames = count(sums) - 1;
    const auto lag = [&](int split) { return sums.back() * split / frames - sums[split]; };
    int best = 0;
    for (int split = 1; split < frames; ++split) best = lag(split) > lag(best) ? split : best;
    const bool is_clear = best > 0 && (sums.back() - sums[best]) / (frames - best) - sums[best] / best > kClearStep;
    return is_clear ? clock_.start(first + best) : edit;
  }

  // A short stretch that was not known is no edit at the film's two ends either, if it starts or ends in step with the
  // earlier edit.
  void reach_ends(std::vector<Match>& matches) const {
    const auto is_covered = [&](Sample unknown, Sample out_of_step) {
      return unknown < kLongestCovered * second_ && std::abs(out_of_step) <= second_ / 20;
    };
    if (is_covered(matches.front().start, matches.front().shift)) matches.front().start = 0;
    if (is_covered(clock_.length() - matches.back().end,
                   earlier_.clock().length() + matches.back().shift - clock_.length()))
      matches.back().end = clock_.length();
  }

  struct Unlikeness {
    double look = 0;
    double movement = 0;
    double cost() const { return 0.6 * look + 0.6 * movement; }
  };

  Unlikeness compare(int frame, Sample shift) const {
    const Sample at = film_.middle(frame) - shift;
    if (at < 0 || at >= earlier_.clock().length()) return {1, 1};
    const int other = earlier_.clock().frame_at(at);
    const Movements movements =
        compare_movements(film_.change(frame), earlier_.change(other), film_.noise() + earlier_.noise());
    // The same movement outweighs a change of look, such as a title makes.
    return {std::min(unlike_in_look(film_.ranks(frame), earlier_.ranks(other)), 1.2F) * (1 - 0.6F * movements.alike),
            std::min(movements.unlike, 1.2F)};
  }

  // The mean over a span's frames, or over about `most` of them.
  Unlikeness compare(Span span, Sample shift, int most = 24) const {
    const int first = clock_.frame_at(span.start);
    const int last = clock_.frame_at(span.end - 1);
    Unlikeness sum;
    int frames = 0;
    for (int frame = first; frame <= last; frame += 1 + (last - first) / most, ++frames) {
      const Unlikeness one = compare(frame, shift);
      sum = {sum.look + one.look, sum.movement + one.movement};
    }
    return {sum.look / frames, sum.movement / frames};
  }

  // The best shift within `reach` of one. That one stays unless another is clearly better.
  Sample refined(Span span, Sample shift, Sample reach) const {
    Sample best = shift;
    double least = 0.9 * compare(span, shift).cost() - 1e-3;
    for (Sample step = second_ / 120, by = -reach / step * step; by <= reach; by += step) {
      if (const double cost = compare(span, shift + by).cost(); cost < least) least = cost, best = shift + by;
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
      found.emplace_back(compare(span, shift, 6).cost() + 1e-7 * i, shift);
    }
    const auto best = found.begin() + std::min(kMostRefined, count(found));
    std::partial_sort(found.begin(), best, found.end());
    found.erase(best, found.end());
    for (auto& [cost, shift] : found) {
      shift = refined(span, shift, step);
      cost = compare(span, shift).cost() + 1e-4 * std::log1p(clock_.seconds(std::abs(shift - expected)));
    }
    return found.empty() ? expected : std::ranges::min(found).second;
  }

  Span window(int second) const {
    return Span{second * second_ - second_ / 4, (second + 1) * second_ + second_ / 4}.within({0, clock_.length()});
  }

  bool is_clearly_better(Span span, Sample shift, Sample than) const {
    const double cost = compare(span, shift).cost();
    return cost < kNewFootage && cost < 0.9 * compare(span, than).cost() - 1e-3;
  }

  // A shift for each second going forwards, and one going backwards. Each lasts until another is clearly better, which
  // carries them through stillness and black.
  void propose() {
    for (Sample at = 0; at < earlier_.clock().length(); at += second_ / 8)
      index_.push_back(earlier_.ranks(earlier_.clock().frame_at(at)));
    const auto seconds = static_cast<int>((clock_.length() + second_ - 1) / second_);
    proposals_.resize(seconds);
    Sample shift = 0;
    for (int second = 0; second < seconds; ++second) {
      watch_.stop_if_cancelled();
      const Span span = window(second);
      Sample best = refined(span, shift, second_ / 10);
      if (const Unlikeness fit = compare(span, best); fit.movement > 0.2 || fit.look > 0.4) {
        if (const Sample far = searched(span, shift); is_clearly_better(span, far, best)) best = far;
      }
      proposals_[second][0] = shift = is_clearly_better(span, best, shift) ? best : shift;
    }
    for (int second = seconds - 1; second >= 0; --second) {
      if (is_clearly_better(window(second), proposals_[second][0], shift)) shift = proposals_[second][0];
      proposals_[second][1] = shift;
    }
  }

  // The cheapest way through the frames, each of which takes one of the shifts proposed near it, or is new.
  std::vector<Match> choose() {
    constexpr int kNear = 6;  // seconds
    constexpr Sample kNew = INT64_MIN;
    struct Step {
      Sample start;
      Sample shift;
      int before;
    };
    struct Way {
      double cost;
      int step;
    };
    std::vector<Step> steps = {{0, kNew, -1}};
    std::map<Sample, Way> ways = {{kNew, {0, 0}}};
    const auto cheapest = [&] {
      return std::ranges::min_element(ways, {}, [](const auto& way) { return way.second.cost; })->second;
    };
    for (int frame = 0, second = -1; frame < clock_.frames(); ++frame) {
      const Sample at = clock_.start(frame);
      const Way best = cheapest();
      if (const auto now = static_cast<int>(std::min<Sample>(at / second_, count(proposals_) - 1)); now != second) {
        second = now;
        std::map<Sample, Way> near = {{kNew, ways.at(kNew)}, {steps[best.step].shift, best}};
        for (int i = std::max(0, second - kNear); i < std::min(count(proposals_), second + kNear + 1); ++i) {
          for (const Sample shift : proposals_[i])
            near.try_emplace(shift, ways.contains(shift) ? ways[shift] : Way{INFINITY, 0});
        }
        ways = std::move(near);
      }
      const double seconds = std::min(clock_.seconds(clock_.start(frame + 1) - at), 1.0);
      for (auto& [shift, way] : ways) {
        if (const double edit = best.cost + (frame > 0 ? kEdit : 0); edit < way.cost) {
          // A way that has just been started afresh leads nowhere, so its step is used again.
          if (steps[way.step].shift != shift || way.step == 0 || is_used_[way.step])
            way.step = count(steps), steps.emplace_back();
          is_used_.resize(steps.size());
          is_used_[best.step] = true;
          steps[way.step] = {at, shift, best.step};
          way.cost = edit;
        }
        way.cost += seconds * (shift == kNew ? kNewFootage : compare(frame, shift).cost() + (shift != 0 ? kMoved : 0));
      }
    }
    total_cost_ = cheapest().cost;
    std::vector<Match> matches;
    Sample end = clock_.length();
    for (int step = cheapest().step; step >= 0; end = steps[step].start, step = steps[step].before) {
      if (steps[step].shift != kNew) matches.push_back({{steps[step].start, end}, steps[step].shift});
    }
    std::ranges::reverse(matches);
    return matches;
  }

  // To a fraction of a frame: the middle of the best shifts, or exactly what brings two frames together if that is
  // near.
  Sample settled(const Match& match) const {
    const Sample step = second_ / 400;
    double least = INFINITY;
    Span best;
    for (Sample shift = match.shift - 20 * step; shift <= match.shift + 20 * step; shift += step) {
      const double cost =
          compare(match, shift, 2000).cost() + (std::abs(shift - match.shift) > second_ / 24 ? 1e-4 : 0);
      if (cost < least) least = cost, best.start = shift;
      if (cost == least) best.end = shift;
    }
    const Sample shift = (best.start + best.end) / 2;
    const int frame = clock_.frame_at((match.start + match.end) / 2);
    const Sample exact =
        clock_.start(frame) - earlier_.clock().start(earlier_.clock().frame_at(film_.middle(frame) - shift));
    if (std::abs(shift) <= second_ / 100 + doubt(match)) return 0;
    return std::abs(exact - shift) <= 2 * step ? exact : shift;
  }

  const Likeness& earlier_;
  const Likeness& film_;
  const Clock& clock_;
  Sample second_;
  const Watch& watch_;
  std::vector<Likeness::Ranks> index_;  // the earlier edit, every eighth of a second
  std::vector<std::array<Sample, 2>> proposals_;
  std::vector<bool> is_used_ = {true};  // for each step of choose(), whether another follows it
  double total_cost_ = 0;
};

bool is_same(const Signature& a, const Signature& b) {
  return std::abs(a.clock.duration() - b.clock.duration()) < 1e-4 && a.frames == b.frames;
}

}  // namespace

Sample Kinship::matched() const {
  Sample sum = 0;
  for (const Match& match : matches) sum += match.length();
  return sum;
}

Kinship find_matches(const Signature& earlier, const Reading& reading, const Watch& watch) {
  const Clock& clock = reading.clock;
  std::vector<Signature> views = {Signature::of(reading)};
  if (is_same(earlier, views[0].compact())) return {{{{0, clock.length()}}}, 1, true};
  // New footage or a title in the bars can hide them, and a new shape of frame can add them.
  const auto sides = [](const Bars& bars) { return std::array{bars.left, bars.right, bars.top, bars.bottom}; };
  if (sides(earlier.bars) != sides(reading.bars)) views.push_back(Signature::of(reading, earlier.bars));
  std::vector<double> stretches = {1};
  if (const double ratio = earlier.frame_rate / views[0].frame_rate;
      std::abs(ratio - 1) > 5e-4 && std::abs(ratio - 1) < 0.05)
    stretches.push_back(ratio);

  Kinship best;
  double least = INFINITY;
  for (const Signature& view : views) {
    const Likeness film(view, clock.rate());
    for (const double stretch : stretches) {
      auto [matches, cost] = Matcher(Likeness(earlier, clock.rate(), stretch), film, watch).run();
      if (cost < least) least = cost, best = {std::move(matches), stretch};
    }
  }
  return best;
}

}  // namespace sonoreel
