// Transitions that take time: fades and dips, slides and whips, dissolves and wipes.
#include <climits>
#include <deque>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/look/survey.h"

namespace sonoreel {
namespace {

using Effect = Transition::Effect;

// Whether all that shows in a nearly blank frame is there a while before and after too, as a channel's logo is.
bool is_blank_under_logo(const Survey& survey, int frame) {
  const FrameMeasure& measure = survey.measures[frame];
  const float level = measure.colour.luma();
  if (measure.bulk > 0.03F || (level > 0.12F && level < 0.88F)) return false;
  const Thumbnail blank = survey.thumbnail(frame);
  return std::ranges::all_of(std::array{-1.0, 1.0}, [&](double away) {
    const int other = survey.clock.frame_at(survey.clock.start(frame) + survey.clock.samples(away));
    if (survey.measures[other].bulk < 0.06F) return false;
    // Over a picture, a logo that is not solid can only be further from the blank.
    const Thumbnail lit = survey.thumbnail(other);
    float logo = 0;
    float lost = 0;
    for (int i = 0; i < Thumbnail::kPixels; ++i) {
      const float mark = std::abs(blank.luma[i] - level);
      if (mark > 0.1F) logo += mark, lost += std::max(mark - std::abs(lit.luma[i] - level), 0.F);
    }
    return lost <= 0.1F * logo;
  });
}

// How a frame between two others is made of them.
struct Mixture {
  float share = 0;  // of the later
  float error = 0;  // what that leaves unexplained; 0 is nothing
};

// Every pixel is the same blend.
Mixture as_dissolve(const Thumbnail& from, const Thumbnail& middle, const Thumbnail& to) {
  float span = 1e-9F;
  float along = 0;
  float away = 0;
  for (int i = 0; i < Thumbnail::kPixels; i += 3) {
    span += square(to.smooth[i] - from.smooth[i]);
    along += (middle.smooth[i] - from.smooth[i]) * (to.smooth[i] - from.smooth[i]);
    away += square(middle.smooth[i] - from.smooth[i]);
  }
  return {along / span, std::sqrt(std::max(away / span - square(along / span), 0.F))};
}

// Every pixel is one picture's or the other's, and nearly all of them change.
Mixture as_wipe(const Thumbnail& from, const Thumbnail& middle, const Thumbnail& to) {
  int span = 0;
  int unexplained = 0;
  int changed = 0;
  int arrived = 0;
  for (int i = 0; i < Thumbnail::kPixels; i += 3) {
    const auto apart = [&](const Thumbnail& a, const Thumbnail& b) {
      int sum = 0;
      for (int c = 3 * i; c < 3 * i + 3; ++c) sum += std::abs(a.colours.bytes[c] - b.colours.bytes[c]);
      return sum;
    };
    span += apart(from, to);
    unexplained += std::min(apart(from, middle), apart(middle, to));
    if (apart(from, to) > 30) ++changed, arrived += apart(middle, to) < apart(from, middle) ? 1 : 0;
  }
  if (changed < Thumbnail::kPixels / 4 || std::min(from.deviation, to.deviation) < 0.03F) return {0, 1};
  return {static_cast<float>(arrived) / static_cast<float>(changed),
          1.3F * static_cast<float>(unexplained) / static_cast<float>(span)};
}

// How well the frames between two moments are explained as an even passage from one to the other; 0 is perfectly.
template <class Explain>
float passage_error(const std::deque<Thumbnail>& thumbnails, int centre, int reach, Explain explain) {
  float worst = 0;
  for (const int offset : {0, -reach / 2, reach / 2}) {
    const auto [share, error] =
        explain(thumbnails[centre - reach], thumbnails[centre + offset], thumbnails[centre + reach]);
    const float expected = 0.5F + 0.5F * static_cast<float>(offset) / static_cast<float>(reach);
    worst = std::max(worst, std::sqrt(square(error) + 0.5F * square(share - expected)));
    if (worst > 0.3F) break;
  }
  return worst;
}

// The mean of a measure over some frames, as far as the film has them.
template <class Field>
float mean_of(const Survey& survey, int first, int last, Field field) {
  float sum = 0;
  first = std::max(first, 1);
  last = std::min(last, count(survey.measures) - 1);
  for (int frame = first; frame <= last; ++frame) sum += std::invoke(field, survey.measures[frame]);
  return sum / static_cast<float>(std::max(last - first + 1, 1));
}

// Whether a straight edge runs right across the picture, or right down it, away from its sides.
bool has_seam(const Raster& frame) {
  const auto seam = [&](int lines, int length, auto pixel) {
    for (int line = lines / 5; line < lines * 4 / 5; ++line) {
      int edges = 0;
      for (int i = 0; i < length; ++i) {
        const auto step = [&](int from, int to) {
          const Rgb change = pixel(to, i) - pixel(from, i);
          return std::abs(change.r) + std::abs(change.g) + std::abs(change.b);
        };
        edges += step(line - 1, line + 1) > 0.05F + 1.5F * std::max(step(line - 3, line - 1), step(line + 1, line + 3))
                     ? 1
                     : 0;
      }
      if (2 * edges > length) return true;
    }
    return false;
  };
  return std::min(frame.width, frame.height) >= 20 &&
         (seam(frame.width, frame.height, [&](int x, int y) { return frame.pixel(x, y); }) ||
          seam(frame.height, frame.width, [&](int y, int x) { return frame.pixel(x, y); }));
}

// What joins the frame before `first` to frame `last`, if it is an edit.
std::optional<Effect> effect_of_burst(const Survey& survey, int first, int last) {
  const Thumbnail before = survey.thumbnail(first - 1);
  const Thumbnail after = survey.thumbnail(last);
  if (is_blank(survey.measures[first - 1]) || is_blank(survey.measures[last]) || !are_unrelated(before, after))
    return {};
  const auto moved = [&](float Drift::*axis) {
    return std::abs(mean_of(survey, first, last, [&](const FrameMeasure& m) { return m.drift.*axis; })) *
           static_cast<float>(last - first + 1);
  };
  const auto [aside, along] = std::minmax({moved(&Drift::x), moved(&Drift::y)});
  const int middle = (first + last) / 2;
  const auto kept = [&](auto field) {
    return field(survey.measures[middle]) /
           (std::min(field(survey.measures[first - 1]), field(survey.measures[last])) + 1e-6F);
  };
  const float blur = std::min(kept([](const FrameMeasure& m) { return m.detail / (m.contrast + 0.01F); }),
                              1.3F * kept([](const FrameMeasure& m) { return m.detail; }));
  const bool uncut = !survey.any_within(first + 1, last - 1);
  // The more it is blurred, the less of its travel can be measured.
  if ((uncut && along > 0.5F && blur < 0.75F) || (along > 0.25F && blur < 0.55F)) return Effect::kWhip;
  // A slide carries the picture one frame's length, straight, and as a whole. A pan has no seam.
  const float strain = mean_of(survey, first, last, [](const FrameMeasure& m) { return m.drift.mismatch; });
  if (uncut && std::abs(along - 1) < 0.3F && aside < 0.08F && strain < 0.06F && has_seam(survey.store.read(middle)))
    return Effect::kSlide;
  const Mixture mixture = as_dissolve(before, survey.thumbnail(middle), after);
  const bool brief = survey.seconds(first, last) < 0.25;
  if (brief && !survey.any_within(first, last) && mixture.error < 0.33F && std::abs(mixture.share - 0.5F) < 0.3F &&
      along < 0.15F)
    return Effect::kDissolve;
  return {};
}

struct Candidate {
  Transition transition;
  float merit;
};

// The search for blends goes in these steps.
Sample tick_of(const Clock& clock) { return clock.rate() / 12; }

// In a dissolve or a wipe, two unrelated pictures are joined by frames made of nothing else. Movement never does that.
std::vector<Candidate> blends_about(const Survey& survey, int first_tick, int end_tick) {
  constexpr int kLongestReach = 12;
  const Clock& clock = survey.clock;
  const Sample step = tick_of(clock);
  std::vector<Candidate> candidates;
  std::deque<Thumbnail> thumbnails;
  const auto frame_of = [&](int64_t tick) { return clock.frame_at(tick * step); };
  for (int64_t tick = first_tick - kLongestReach; tick - kLongestReach < end_tick; ++tick) {
    survey.watch.stop_if_cancelled();
    thumbnails.push_back(!thumbnails.empty() && frame_of(tick) == frame_of(tick - 1)
                             ? thumbnails.back()
                             : survey.thumbnail(frame_of(tick)));
    if (count(thumbnails) <= 2 * kLongestReach) continue;
    const int64_t centre = tick - kLongestReach;
    for (const int reach : {2, 4, 6, 8, kLongestReach}) {
      Transition blend{Effect::kDissolve, frame_of(centre), frame_of(centre - reach), frame_of(centre + reach)};
      const Thumbnail& from = thumbnails[kLongestReach - reach];
      const Thumbnail& to = thumbnails[kLongestReach + reach];
      const float difference = colour_difference(from, to);
      if (difference < 0.05F || is_blank(survey.measures[blend.first]) || is_blank(survey.measures[blend.last]))
        continue;
      float error = passage_error(thumbnails, kLongestReach, reach, as_dissolve);
      if (error > 0.24F) blend.effect = Effect::kWipe, error = passage_error(thumbnails, kLongestReach, reach, as_wipe);
      if (error > 0.24F) continue;
      const bool plain = std::max(from.deviation, to.deviation) < 0.012F;
      if (blend.effect == Effect::kWipe ? are_unrelated(from, to) : plain || find_drift(from, to).mismatch > 0.4F)
        candidates.push_back({blend, difference * (1 - 2 * error)});
    }
    thumbnails.pop_front();
  }
  return candidates;
}

}  // namespace

// A blank that the picture sinks into or rises from, with picture on both sides.
void find_fades(Survey& survey) {
  const auto& measures = survey.measures;
  const int frames = count(measures);
  const auto blank = [&](int frame) { return is_blank(measures[frame]) || is_blank_under_logo(survey, frame); };
  int end = 0;
  while (end < frames && blank(end)) ++end;
  for (int start = end + 1; start < frames; start = std::max(start, end) + 1) {
    if (!blank(start)) continue;
    for (end = start; end < frames && blank(end);) ++end;
    if (end == frames) break;
    const auto depth = [&](int frame) { return measures[frame].contrast + measures[frame].bulk; };
    const auto rises = [&](int from, int to, float by) {
      return to >= 0 && to < frames && depth(to) > by * depth(from);
    };
    const auto slopes = [&](float by) {
      std::pair span(start, end - 1);
      while (rises(span.first, span.first - 1, by)) --span.first;
      while (rises(span.second, span.second + 1, by)) ++span.second;
      return span;
    };
    const auto [first, last] = slopes(1.02F);
    const auto [from, to] = slopes(1.1F);
    const bool brief = survey.seconds(start, end) < 0.21;
    const bool quick = brief && survey.seconds(from, to) < 0.41;
    const bool glare = brief && measures[start].colour.luma() > 0.5F;
    if ((quick || glare) && !are_unrelated(survey.thumbnail(from), survey.thumbnail(to))) {
      survey.forget_within(from + 1, to);
    } else if (quick) {
      survey.forget_within(from + 1, to);
      survey.found.push_back({Effect::kDip, end, std::min(from + 1, start), std::max(to, end)});
    } else if (last - end >= 2 && !survey.any_within(end, end + 1)) {
      survey.found.push_back({Effect::kFade, end, first, last});
    }
  }
}

// A burst of change between two shots that are far calmer.
void find_sweeps(Survey& survey) {
  const auto& measures = survey.measures;
  const Stirs& stirs = survey.stirs;
  const auto pace = [&](int step) {
    float sum = 0;
    for (int frame = step > 0 && step < stirs.steps() ? stirs.frame_of(step - 1) + 1 : INT_MAX;
         frame < count(measures) && frame <= stirs.frame_of(step); ++frame)
      sum += measures[frame].step;
    return sum;
  };
  for (int step = 2; step + 1 < stirs.steps(); ++step) {
    const float level = std::min({pace(step - 1), pace(step), pace(step + 1)});
    if (level < 0.03F) continue;
    int from = step;
    int to = step;
    while (step - from < 40 && pace(from - 1) > 0.5F * level) --from;
    while (to - step < 40 && pace(to + 1) > 0.5F * level) ++to;
    const int first = stirs.frame_of(from);
    const int last = stirs.frame_of(to);
    const int side = std::max(last - first, 6) / 2;
    const float rush = mean_of(survey, first, last, &FrameMeasure::step);
    const bool stands_out = rush > 1.8F * std::max(mean_of(survey, first - 1 - side, first - 2, &FrameMeasure::step),
                                                   mean_of(survey, last + 2, last + 1 + side, &FrameMeasure::step));
    if (!stands_out || from < 3 || to + 3 > stirs.steps() || survey.seconds(first, last) > 1.3) continue;

    if (const auto effect = effect_of_burst(survey, first, last)) {
      survey.forget_within(first, last);
      survey.found.push_back({*effect, (first + last + 1) / 2, first, last});
      step = to + 1;
    }
  }
}

void find_blends(Survey& survey) {
  constexpr int kRun = 360;
  const auto ticks = static_cast<int>((survey.clock.length() - 1) / tick_of(survey.clock) + 1);
  std::vector<std::vector<Candidate>> runs((ticks + kRun - 1) / kRun);
  parallel(count(runs),
           [&](int run) { runs[run] = blends_about(survey, run * kRun, std::min((run + 1) * kRun, ticks)); });
  std::vector<Candidate> candidates;
  for (const auto& run : runs) candidates.insert(candidates.end(), run.begin(), run.end());
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::merit);
  for (const auto& [blend, merit] : candidates) {
    // The dying glare of a flash is a blend too.
    bool sudden = false;
    for (int frame = std::max(1, blend.first - 3); frame <= blend.last; ++frame) {
      sudden = sudden || (survey.jumps(frame) && (frame > blend.first || !survey.any_within(frame, frame)));
    }
    if (!sudden && !survey.any_within(blend.first, blend.last)) survey.found.push_back(blend);
  }
}

}  // namespace sonoreel
