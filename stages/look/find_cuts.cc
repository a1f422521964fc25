// Hard cuts: between scenes, within one view, and to a closer part of it.
#include <numeric>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/look/opencv.h"
#include "stages/look/survey.h"

namespace sonoreel {
namespace {

using Effect = Transition::Effect;
using Measures = std::vector<FrameMeasure>;

// Whether a frame only shows the one before again, as when a film is delivered at a higher rate than it was made at.
bool is_repeat(const Survey& survey, int frame) {
  const Measures& measures = survey.measures;
  const auto moves_within = [&](int step) {
    for (int i = frame + step; i > 0 && i < count(measures) && std::abs(survey.seconds(frame, i)) < 0.19; i += step) {
      if (measures[i].step > 8 * measures[frame].step + 0.004F) return true;
    }
    return false;
  };
  return measures[frame].step < 0.004F && moves_within(-1) && moves_within(1);
}

// The second largest among the new pictures either side of the frames from `first` to `last`: the largest may be
// another cut.
template <class Field>
float usual_around(const Survey& survey, int first, int last, Field field) {
  constexpr int kReach = 4;
  float largest = 0;
  float second = 0;
  int seen = 0;
  for (const int step : {-1, 1}) {
    for (int i = step < 0 ? first - 1 : last + 1, left = kReach; i > 0 && i < count(survey.measures) && left > 0;
         i += step) {
      if (is_repeat(survey, i)) continue;
      const float value = field(survey.measures[i - 1], survey.measures[i]);
      second = std::max(second, std::min(largest, value));
      largest = std::max(largest, value);
      ++seen, --left;
    }
  }
  return seen > 1 ? second : largest;
}

float step_of(const FrameMeasure&, const FrameMeasure& now) { return now.step; }

// How far a frame's overall look is from that of the frame before. Movement alone hardly changes it.
float change_of_look(const FrameMeasure& before, const FrameMeasure& now) {
  const Rgb shift = now.colour - before.colour;
  return std::abs(shift.r) + std::abs(shift.g) + std::abs(shift.b) + 2 * std::abs(now.contrast - before.contrast) +
         2 * std::abs(now.detail - before.detail);
}

// The share of the picture that differs between two frames.
float share_changed(const Survey& survey, int from, int to) {
  const Thumbnail a = survey.thumbnail(from);
  const Thumbnail b = survey.thumbnail(to);
  const int changed = std::transform_reduce(a.smooth.begin(), a.smooth.end(), b.smooth.begin(), 0, std::plus(),
                                            [](float x, float y) { return std::abs(x - y) > 0.02F ? 1 : 0; });
  return static_cast<float>(changed) / Thumbnail::kPixels;
}

// `now` measures frame `last` against the one before `first`.
bool is_jump(const Survey& survey, int first, int last, const FrameMeasure& now) {
  const FrameMeasure& before = survey.measures[first - 1];
  if (is_blank(now) && is_blank(before) && now.step < 0.3F) return false;
  // A dark film's cuts are as small as its contrast.
  if (now.step < std::clamp(0.3F * std::max(now.contrast, before.contrast), 0.01F, 0.04F)) return false;

  const float surge = now.step / (usual_around(survey, first, last, step_of) + 0.002F);
  const float mismatch = now.drift.mismatch;
  const float usual_mismatch =
      usual_around(survey, first, last, [](const FrameMeasure&, const FrameMeasure& m) { return m.drift.mismatch; });
  const Rgb shift = now.colour - before.colour;
  const float tint = std::abs(shift.r - shift.luma()) + std::abs(shift.b - shift.luma());
  const bool plain = std::max(now.contrast, before.contrast) < 0.012F;
  // The step out of a fade's blank has nothing to match, and counts only if the fade does not go on.
  if (is_blank(now) != is_blank(before)) return surge > 2.5F;
  if (surge > 3 && (mismatch > 0.1F || tint > 0.15F || plain)) return true;
  // Amid fast movement a cut hardly stands out, so it must be large beside what the two frames hold.
  const float size = now.step / std::max(now.contrast, before.contrast);
  const float look = change_of_look(before, now);
  if (mismatch > 0.45F && size > 0.7F && look > 0.12F &&
      look > 3.5F * usual_around(survey, first, last, change_of_look))
    return true;
  if (surge > 1.9F && mismatch > 0.2F && mismatch > 2 * usual_mismatch) return size > 0.45F;
  if (surge > 1.6F && mismatch > 0.7F) return size > 1;
  return surge > 1.3F && mismatch > 0.5F && mismatch > 3 * usual_mismatch && size > 0.7F;
}

// A flash, a dropout or something passing the lens: the scene on one side of the jump is soon back on the other.
bool scene_returns(const Survey& survey, int frame) {
  const Thumbnail before = survey.thumbnail(frame - 1);
  const Thumbnail after = survey.thumbnail(frame);
  const FrameMeasure& jump = survey.measures[frame];
  const auto same = [&](const Thumbnail& side, int other) {
    const Thumbnail thumbnail = survey.thumbnail(other);
    const float difference = colour_difference(side, thumbnail);
    if (difference < 0.3F * jump.step) return true;
    return difference < 0.75F * jump.step && side.deviation > 0.01F &&
           find_drift(side, thumbnail).mismatch < std::min(0.2F, 0.4F * jump.drift.mismatch);
  };
  constexpr double kReach = 0.26;
  for (int i = frame + 1; i < survey.clock.frames() && survey.seconds(frame, i) <= kReach; ++i) {
    if (same(before, i)) return true;
  }
  for (int i = frame - 2; i >= 0 && survey.seconds(i + 1, frame) <= kReach; --i) {
    if (same(after, i)) return true;
  }
  return false;
}

// Whether the picture between two steps is only a mix of those either side, as pulldown and rate conversion leave at a
// cut.
bool is_mix(const Survey& survey, int first_step, int second_step) {
  const Thumbnail before = survey.thumbnail(first_step - 1);
  const Thumbnail between = survey.thumbnail(first_step);
  const Thumbnail after = survey.thumbnail(second_step);
  return colour_difference(before, between) + colour_difference(between, after) <
         1.25F * colour_difference(before, after);
}

// A cut that such a mix has split into two steps, neither of which stands out.
bool is_split_jump(const Survey& survey, int frame) {
  const Measures& measures = survey.measures;
  if (frame + 1 >= count(measures) || std::min(measures[frame].step, measures[frame + 1].step) < 0.02F) return false;
  if (std::min(measures[frame].step, measures[frame + 1].step) < usual_around(survey, frame, frame + 1, step_of))
    return false;
  const Thumbnail before = survey.thumbnail(frame - 1);
  const FrameMeasure across = measure_frame(&before, survey.thumbnail(frame + 1));
  return across.drift.mismatch > 0.5F && !survey.jumps(frame + 1) && is_mix(survey, frame, frame + 1) &&
         is_jump(survey, frame, frame + 1, across);
}

// Whether one picture is a part of the other, enlarged.
bool is_reframed(const Thumbnail& a, const Thumbnail& b) {
  const auto shrunk = [](const Thumbnail& thumbnail, double scale) {
    cv::Mat small;
    const cv::Mat whole(Thumbnail::kHeight, Thumbnail::kWidth, CV_32F, const_cast<float*>(thumbnail.smooth.data()));
    cv::resize(whole, small, {nearest(Thumbnail::kWidth / scale), nearest(Thumbnail::kHeight / scale)}, 0, 0,
               cv::INTER_LINEAR);
    return small;
  };
  double best = 0;
  for (const auto& [wide, close] : {std::pair{&a, &b}, {&b, &a}}) {
    const cv::Mat scene = shrunk(*wide, 2);
    for (int size = 1; size <= 12; ++size) {
      cv::Mat matches;
      cv::matchTemplate(scene, shrunk(*close, 2 * std::pow(1.07, size)), matches, cv::TM_CCOEFF_NORMED);
      double match = 0;
      cv::minMaxLoc(matches, nullptr, &match);
      best = std::max(best, match);
    }
  }
  cv::Mat unmoved;
  cv::matchTemplate(shrunk(a, 2), shrunk(b, 2), unmoved, cv::TM_CCOEFF_NORMED);
  return best > 0.9 && 1 - best < 0.45 * (1 - unmoved.at<float>(0));
}

// How far the two pictures' colours would have to change, wherever they are, to be the same.
float change_of_palette(const Thumbnail& a, const Thumbnail& b) {
  std::array<std::array<int, 256>, 3> surplus{};
  for (size_t i = 0; i < a.colours.bytes.size(); ++i)
    ++surplus[i % 3][a.colours.bytes[i]], --surplus[i % 3][b.colours.bytes[i]];
  int carried = 0;
  for (auto& counts : surplus) {
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    for (const int left : counts) carried += std::abs(left);
  }
  return static_cast<float>(carried) / (3 * 255 * Thumbnail::kPixels);
}

// In a jump cut the view stays, and a living subject is suddenly elsewhere. A title that appears brings new colours.
bool subject_jumps(const Survey& survey, int frame) {
  const FrameMeasure& now = survey.measures[frame];
  const auto moved = [](const FrameMeasure&, const FrameMeasure& m) { return m.motion; };
  const float usual = usual_around(survey, frame, frame, moved);
  if (now.motion < 0.004F + 2.2F * usual || usual < 2e-5F || now.drift.mismatch < 0.012F) return false;
  const auto largest = [&](int first, int last) {
    float most = 0;
    for (int i = std::max(first, 1); i <= std::min(last, count(survey.measures) - 1); ++i)
      most = std::max(most, survey.measures[i].motion);
    return most;
  };
  if (now.motion < 2 * std::max(largest(frame - 2, frame - 1), largest(frame + 1, frame + 2))) return false;
  return share_changed(survey, frame - 1, frame) > 0.08F &&
         change_of_palette(survey.thumbnail(frame - 1), survey.thumbnail(frame)) < 0.5F * now.step;
}

std::optional<Effect> cut_at(const Survey& survey, int frame) {
  const FrameMeasure& now = survey.measures[frame];
  if (now.step < 0.005F) return {};
  const bool jump = survey.jumps(frame) || subject_jumps(survey, frame);
  const bool start = now.step > 0.008F + 2 * usual_around(survey, frame, frame, step_of);
  const bool textured = std::min(now.contrast, survey.measures[frame - 1].contrast) > 0.02F;
  if ((jump || start) && textured && is_reframed(survey.thumbnail(frame - 1), survey.thumbnail(frame)))
    return Effect::kPunchIn;
  if (!jump && !is_split_jump(survey, frame)) return {};
  // Something large that was already moving, such as a door, changes only its own part of the picture.
  if (survey.measures[frame - 1].step > 0.4F * now.step && share_changed(survey, frame - 1, frame) < 0.25F) return {};
  const bool same_view =
      jump && textured && now.drift.mismatch < 0.3F && change_of_look(survey.measures[frame - 1], now) < 0.1F;
  return same_view ? Effect::kJumpCut : Effect::kCut;
}

}  // namespace

bool Survey::jumps(int frame) const { return is_jump(*this, frame, frame, measures[frame]); }

void find_cuts(Survey& survey) {
  std::vector<std::optional<Effect>> effects(survey.measures.size());
  parallel(count(effects), [&](int frame) {
    survey.watch.stop_if_cancelled();
    const auto effect = frame > 0 ? cut_at(survey, frame) : std::nullopt;
    if (effect && !scene_returns(survey, frame)) effects[frame] = effect;
  });
  auto& cuts = survey.found;
  for (int frame = 1; frame < count(effects); ++frame) {
    const std::optional<Effect>& effect = effects[frame];
    if (!effect) continue;
    const bool doubled =
        !cuts.empty() && survey.seconds(cuts.back().frame, frame) < 0.07 && is_mix(survey, cuts.back().frame, frame);
    if (!doubled) cuts.push_back({*effect, frame, frame, frame});
  }
}

}  // namespace sonoreel
