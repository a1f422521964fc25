#include "stages/timeline/stack.h"

#include <algorithm>
#include <set>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/limits.h"

namespace sonoreel {
namespace {

constexpr double kInstant = 1e-6;  // seconds
constexpr double kFarthest = 1e6;

bool is_sane(double time) { return std::abs(time) < kFarthest; }

}  // namespace

Window Window::track(int number) const {
  Window result = *this;
  result.height.push_back(number);
  return result;
}

Window Window::inside(double from, double to, double in, double own_speed) const {
  Window result = *this;
  result.speed = speed * own_speed;
  result.origin = on_record(from) - in / result.speed;
  const auto [early, late] = std::minmax({on_record(from), on_record(to)});
  result.start = std::max(start, early);
  result.end = to > from ? std::min(end, late) : result.start;
  return result;
}

void Stack::visit(int depth) {
  if (depth > limits::kTimelineDepth)
    throw UsageError("{}: it is nested past the limit of {}", name_, limits::kTimelineDepth);
  if (++items_ > limits::kTimelineItems)
    throw UsageError("{}: it has more than the limit of {} items", name_, limits::kTimelineItems);
}

void Stack::add_clip(const Window& window, const std::string& source) {
  if (!is_sane(window.start) || !is_sane(window.end))
    throw UsageError("{}: a clip's times are missing, or days away", name_);
  // Only enough to tell sources apart, since a nested one can be used many times.
  constexpr size_t kLongest = 200;
  if (window.end > window.start)
    clips_.push_back({window, source.substr(source.size() - std::min(source.size(), kLongest))});
}

void Stack::add_blend(const Window& track, const Timeline::Change& blend) {
  const auto [start, end] = std::minmax({track.on_record(blend.start), track.on_record(blend.end)});
  const double at = track.on_record(blend.at);
  if (!is_sane(start) || !is_sane(end) || !(at >= std::max(start, track.start) && at <= std::min(end, track.end)))
    return;
  blends_.push_back({track.height, {blend.effect, at, start, end}});
}

void Stack::add_marker(const Window& window, double time) {
  const double at = window.on_record(time);
  if (is_sane(at) && at > window.start - kInstant && at < window.end + kInstant) markers_.push_back(at);
}

// Every moment at which another clip comes to be seen, by a sweep over their edges.
std::vector<Stack::Edit> Stack::edits(double frame) const {
  std::vector<std::pair<double, const Clip*>> edges;
  for (const Clip& clip : clips_) edges.insert(edges.end(), {{clip.window.start, &clip}, {clip.window.end, &clip}});
  std::ranges::sort(edges);

  // On one track, the clip that was laid last covers the others.
  const auto below = [](const Clip* a, const Clip* b) {
    return std::tie(b->window.overlay, a->window.height, a) < std::tie(a->window.overlay, b->window.height, b);
  };
  std::set<const Clip*, decltype(below)> present;
  std::vector<Edit> found;
  const Clip* seen = nullptr;
  for (size_t i = 0; i < edges.size();) {
    const double at = edges[i].first;
    for (; i < edges.size() && edges[i].first <= at + frame / 4; ++i) {
      if (present.erase(edges[i].second) == 0) present.insert(edges[i].second);
    }
    const Clip* top = present.empty() ? nullptr : *present.rbegin();
    if (top != seen) found.push_back({at, std::exchange(seen, top), top});
  }
  return found;
}

Timeline Stack::finish(Timeline::Record record) && {
  if (!(record.frame_rate > 0.001 && record.frame_rate < 1e6)) throw UsageError("{}: it gives no frame rate", name_);
  if (!is_sane(record.start)) throw UsageError("{}: its start is days away", name_);
  const double frame = 1 / record.frame_rate;
  const std::vector<Edit> all = edits(frame);
  record.end = is_sane(record.end) ? std::max(record.end, record.start) : record.start;
  if (!all.empty()) record.end = std::max(record.end, all.back().at);
  for (const double marker : markers_) record.end = std::max(record.end, marker + frame);

  // A match-frame edit carries on with the same source, and cannot be seen. But where every edit is one, the file is a
  // single film with notches at its cuts, as scene detectors write it.
  const auto matches = [&](const Edit& edit) {
    if (edit.from == nullptr || edit.to == nullptr || edit.from->source != edit.to->source || edit.to->source.empty())
      return false;
    const auto shown = [&](const Window& window) { return (edit.at - window.origin) * window.speed; };
    return std::abs(shown(edit.from->window) - shown(edit.to->window)) < frame / 2;
  };
  const bool notched = std::ranges::all_of(
      all, [&](const Edit& edit) { return edit.from == nullptr || edit.to == nullptr || matches(edit); });

  Timeline timeline{.markers = std::move(markers_), .record = record};
  // A transition is seen if an edit on its own track is, and takes that edit's place.
  std::vector<bool> blended(all.size());
  for (const auto& [height, blend] : blends_) {
    const auto on_track = [&track = height](const Clip* clip) {
      return clip != nullptr && std::ranges::mismatch(track, clip->window.height).in1 == track.end();
    };
    // The edit lies at its middle, or at one end.
    for (const double at : {blend.at, blend.start, blend.end}) {
      const auto edit = std::ranges::lower_bound(all, at - 0.6 * frame, {}, &Edit::at);
      if (edit == all.end() || edit->at > at + 0.6 * frame || blended[edit - all.begin()] ||
          !(on_track(edit->from) || on_track(edit->to)))
        continue;
      blended[edit - all.begin()] = true;
      // The film's own way in and out is no change of shot.
      if (edit->at > record.start + frame / 2 && edit + 1 != all.end()) timeline.changes.push_back(blend);
      break;
    }
  }
  for (size_t i = 0; i < all.size(); ++i) {
    if (!blended[i] && (notched || !matches(all[i]))) timeline.changes.push_back({.at = all[i].at});
  }
  return timeline;
}

}  // namespace sonoreel
