#include "stages/look/find_transitions.h"

#include <deque>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

using Effect = Transition::Effect;
using Measures = std::vector<FrameMeasure>;

bool is_blank(const FrameMeasure& measure) {
  return measure.presence() < 0.3F || (measure.contrast < 0.01F && measure.colour.luma() > 0.9F);
}

// Whether a frame only shows the one before again, as when a film is delivered at a higher rate than it was made at.
bool is_repeat(const Measures& measures, int frame) {
  constexpr int kLongestHold = 10;
  const auto moves_within = [&](int step) {
    for (int i = frame + step; i > 0 && i < count(measures) && std::abs(i - frame) < kLongestHold; i += step) {
      if (measures[i].step > 8 * measures[frame].step + 0.004F) return true;
    }
    return false;
  };
  return measures[frame].step < 0.004F && moves_within(-1) && moves_within(1);
}

// The second largest among the neighbours that are new pictures: the largest may be another cut.
template <class Field>
float usual_around(const Measures& measures, int frame, Field field) {
  constexpr int kReach = 4;
  float largest = 0;
  float second = 0;
  int seen = 0;
  for (const int step : {-1, 1}) {
    for (int i = frame + step, left = kReach; i > 0 && i < count(measures) && left > 0; i += step) {
      if (is_repeat(measures, i)) continue;
      second = std::max(second, std::min(largest, field(&measures[i])));
      largest = std::max(largest, field(&measures[i]));
      ++seen, --left;
    }
  }
  return seen > 1 ? second : largest;
}

// How far the frame's overall look is from that of the frame before. Movement alone hardly changes it.
float change_of_look(const FrameMeasure* now) {
  const Rgb shift = now->colour - now[-1].colour;
  return std::abs(shift.r) + std::abs(shift.g) + std::abs(shift.b) + 2 * std::abs(now->contrast - now[-1].contrast) +
         2 * std::abs(now->detail - now[-1].detail);
}

// Whether the picture jumps at this frame, by more than it has been moving.
bool jumps(const Measures& measures, int frame) {
  const FrameMeasure& now = measures[frame];
  const FrameMeasure& before = measures[frame - 1];
  if (is_blank(now) && is_blank(before) && now.step < 0.3F) return false;
  // A dark film's cuts are as small as its contrast.
  if (now.step < std::clamp(0.3F * std::max(now.contrast, before.contrast), 0.01F, 0.04F)) return false;
  const float surge =
      now.step / (usual_around(measures, frame, [](const FrameMeasure* m) { return m->step; }) + 0.002F);
  const float mismatch = now.drift.mismatch;
  const float usual_mismatch = usual_around(measures, frame, [](const FrameMeasure* m) { return m->drift.mismatch; });
  const Rgb shift = now.colour - before.colour;
  const float tint = std::abs(shift.r - shift.luma()) + std::abs(shift.b - shift.luma());
  const bool plain = std::max(now.contrast, before.contrast) < 0.012F;
  // The step out of a fade's blank has nothing to match, and counts only if the fade does not go on.
  if (is_blank(now) != is_blank(before)) return surge > 2.5F;
  if (surge > 3 && (mismatch > 0.1F || tint > 0.15F || plain)) return true;
  // Amid fast movement a cut hardly stands out, so it must be large beside what the two frames hold.
  const float size = now.step / std::max(now.contrast, before.contrast);
  const float look = change_of_look(&now);
  if (mismatch > 0.45F && size > 0.7F && look > 0.12F && look > 3.5F * usual_around(measures, frame, change_of_look))
    return true;
  if (surge > 1.9F && mismatch > 0.2F && mismatch > 2 * usual_mismatch) return size > 0.45F;
  if (surge > 1.6F && mismatch > 0.7F) return size > 1;
  return surge > 1.3F && mismatch > 0.5F && mismatch > 3 * usual_mismatch && size > 0.7F;
}

// A flash, a dropout or something passing the lens: the scene on one side of the jump is soon back on the other.
bool scene_returns(const FrameStore& store, const Measures& measures, const Clock& clock, int frame) {
  const Sample reach = clock.samples(0.26);
  const Thumbnail before(store.read(frame - 1));
  const Thumbnail after(store.read(frame));
  const auto same = [&](const Thumbnail& side, int other) {
    const Thumbnail thumbnail(store.read(other));
    const float difference = colour_difference(side, thumbnail);
    const float step = measures[frame].step;
    const bool matches = side.deviation > 0.01F &&
                         find_drift(side, thumbnail).mismatch < std::min(0.2F, 0.4F * measures[frame].drift.mismatch);
    return difference < 0.3F * step || (difference < 0.75F * step && matches);
  };
  const Sample at = clock.start(frame);
  for (int i = frame + 1; i < clock.frames() && clock.start(i) - at <= reach; ++i) {
    if (same(before, i)) return true;
  }
  for (int i = frame - 2; i >= 0 && at - clock.start(i + 1) <= reach; --i) {
    if (same(after, i)) return true;
  }
  return false;
}

// Whether the picture between two jumps is only a mix of those either side, as pulldown and rate conversion leave at a
// cut.
bool is_mix(const FrameStore& store, int first_jump, int second_jump) {
  const Thumbnail before(store.read(first_jump - 1));
  const Thumbnail between(store.read(first_jump));
  const Thumbnail after(store.read(second_jump));
  return colour_difference(before, between) + colour_difference(between, after) <
         1.25F * colour_difference(before, after);
}

std::vector<Transition> find_cuts(const FrameStore& store, const Measures& measures, const Clock& clock,
                                  const Watch& watch) {
  std::vector<Transition> cuts;
  for (int frame = 1; frame < count(measures); ++frame) {
    watch.stop_if_cancelled();
    if (!jumps(measures, frame) || scene_returns(store, measures, clock, frame)) continue;
    const bool doubled = !cuts.empty() && clock.seconds(clock.start(frame) - clock.start(cuts.back().frame)) < 0.07 &&
                         is_mix(store, cuts.back().frame, frame);
    if (!doubled) cuts.push_back({Effect::kCut, frame, frame, frame});
  }
  return cuts;
}

bool any_within(const std::vector<Transition>& transitions, int first, int last) {
  return std::ranges::any_of(transitions, [&](const Transition& t) { return t.last >= first && t.first <= last; });
}

// A blank that the picture sinks into or rises from, with picture on both sides.
void add_fades(const Measures& measures, std::vector<Transition>& found) {
  const int frames = count(measures);
  for (int start = 1; start < frames; ++start) {
    if (!is_blank(measures[start]) || is_blank(measures[start - 1])) continue;
    int end = start;
    while (end < frames && is_blank(measures[end])) ++end;
    if (end == frames) break;
    const auto rises = [&](int from, int to) {
      return to >= 0 && to < frames && measures[to].contrast > 1.02F * measures[from].contrast;
    };
    int first = start;
    int last = end - 1;
    while (rises(first, first - 1)) --first;
    while (rises(last, last + 1)) ++last;
    if (last - end >= 2 && !any_within(found, end, end + 1))
      found.push_back({Effect::kFade, end, std::min(first, start), last});
  }
}

// How well the frames between two moments are explained as a blend of those two; 0 is perfectly.
float blend_error(const std::deque<Thumbnail>& thumbnails, int centre, int reach) {
  const Thumbnail& from = thumbnails[centre - reach];
  const Thumbnail& to = thumbnails[centre + reach];
  float worst = 0;
  for (const int offset : {0, -reach / 2, reach / 2}) {
    const Thumbnail& middle = thumbnails[centre + offset];
    float span = 1e-9F;
    float along = 0;
    float away = 0;
    for (int i = 0; i < Thumbnail::kPixels; i += 3) {
      span += square(to.smooth[i] - from.smooth[i]);
      along += (middle.smooth[i] - from.smooth[i]) * (to.smooth[i] - from.smooth[i]);
      away += square(middle.smooth[i] - from.smooth[i]);
    }
    const float share = along / span;
    const float expected = 0.5F + 0.5F * static_cast<float>(offset) / static_cast<float>(reach);
    worst = std::max(worst, std::sqrt(std::max(away / span - share * share, 0.F) + 0.5F * square(share - expected)));
    if (worst > 0.4F) break;
  }
  return worst;
}

// In a dissolve, two unrelated pictures are joined by their own blends. Movement never does that.
void add_dissolves(const FrameStore& store, const Measures& measures, const Clock& clock, const Watch& watch,
                   std::vector<Transition>& found) {
  constexpr int kLongestReach = 12;
  const Sample step = clock.rate() / 12;
  struct Candidate {
    Transition transition;
    float merit;
  };
  std::vector<Candidate> candidates;
  std::deque<Thumbnail> thumbnails;
  const auto frame_of = [&](int64_t tick) { return clock.frame_at(tick * step); };
  for (int64_t tick = -kLongestReach; (tick - kLongestReach) * step < clock.length(); ++tick) {
    watch.stop_if_cancelled();
    thumbnails.push_back(!thumbnails.empty() && frame_of(tick) == frame_of(tick - 1)
                             ? thumbnails.back()
                             : Thumbnail(store.read(frame_of(tick))));
    if (count(thumbnails) <= 2 * kLongestReach) continue;
    const int64_t centre = tick - kLongestReach;
    for (const int reach : {2, 4, 6, 8, kLongestReach}) {
      const Transition blend{Effect::kDissolve, frame_of(centre), frame_of(centre - reach), frame_of(centre + reach)};
      const Thumbnail& from = thumbnails[kLongestReach - reach];
      const Thumbnail& to = thumbnails[kLongestReach + reach];
      const float difference = colour_difference(from, to);
      if (difference < 0.05F || is_blank(measures[blend.first]) || is_blank(measures[blend.last])) continue;
      const float error = blend_error(thumbnails, kLongestReach, reach);
      if (error > 0.24F) continue;
      const bool plain = std::max(from.deviation, to.deviation) < 0.012F;
      if (plain || find_drift(from, to).mismatch > 0.4F) candidates.push_back({blend, difference * (1 - 2 * error)});
    }
    thumbnails.pop_front();
  }
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::merit);
  for (const auto& [blend, merit] : candidates) {
    // The dying glare of a flash is a blend too.
    bool sudden = false;
    for (int frame = std::max(1, blend.first - 3); frame <= blend.last; ++frame) {
      sudden = sudden || (jumps(measures, frame) && (frame > blend.first || !any_within(found, frame, frame)));
    }
    if (!sudden && !any_within(found, blend.first, blend.last)) found.push_back(blend);
  }
}

}  // namespace

float contrast_across(const Transition& transition, const FrameStore& store, int frames) {
  const Thumbnail before(store.read(std::clamp(transition.first - 1, 0, frames - 1)));
  const Thumbnail after(store.read(std::clamp(transition.last, 0, frames - 1)));
  return static_cast<float>(unit(2 * colour_difference(before, after) + std::abs(after.mean - before.mean)));
}

std::vector<Transition> find_transitions(const FrameStore& store, const Measures& measures, const Clock& clock,
                                         const Watch& watch) {
  std::vector<Transition> found = find_cuts(store, measures, clock, watch);
  add_fades(measures, found);
  add_dissolves(store, measures, clock, watch, found);
  std::ranges::sort(found, {}, &Transition::frame);
  for (Transition& transition : found) transition.contrast = contrast_across(transition, store, count(measures));
  return found;
}

}  // namespace sonoreel
