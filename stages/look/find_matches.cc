#include "stages/look/find_matches.h"

#include "stages/base/numbers.h"
#include "stages/look/shifts.h"

namespace sonoreel {
namespace {

// In seconds, the longest that a title may hide the picture.
constexpr int kLongestCovered = 10;

// Makes the stretches that were chosen exact: their shifts, their edits, and which of them are really one.
class Finisher {
 public:
  explicit Finisher(const Comparison& comparison)
      : comparison_(comparison),
        earlier_(comparison.earlier),
        film_(comparison.film),
        clock_(film_.clock()),
        second_(clock_.rate()) {}

  std::vector<Match> run(const std::vector<Match>& chosen) const {
    std::vector<Match> matches;
    for (Match match : chosen) {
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
    return matches;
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

  // To a fraction of a frame: the middle of the best shifts, or exactly what brings two frames together if that is
  // near.
  Sample settled(const Match& match) const {
    const Sample step = second_ / 400;
    double least = INFINITY;
    Span best;
    for (Sample shift = match.shift - 20 * step; shift <= match.shift + 20 * step; shift += step) {
      const double cost =
          comparison_.of_span(match, shift, 2000).cost() + (std::abs(shift - match.shift) > second_ / 24 ? 1e-4 : 0);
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

  const Comparison& comparison_;
  const Likeness& earlier_;
  const Likeness& film_;
  const Clock& clock_;
  Sample second_;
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
      const Likeness stretched(earlier, clock.rate(), stretch);
      const Comparison comparison{stretched, film};
      const auto [matches, cost] = choose_shifts(comparison, propose_shifts(comparison, watch));
      if (cost < least) least = cost, best = {Finisher(comparison).run(matches), stretch};
    }
  }
  return best;
}

}  // namespace sonoreel
