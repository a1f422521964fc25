#include "stages/timeline/edit_list.h"

#include <filesystem>

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/timeline/timeline.h"

namespace sonoreel {
namespace {

Timeline read_any(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels) {
  if (trim(text).empty()) throw UsageError("{}: the list is empty; for a film with no cuts, list only 0", name);
  if (text.starts_with("PK\x03\x04"))
    throw UsageError("{}: this is a zip archive; give the timeline that is inside it", name);
  if (trim(text).starts_with('<')) return read_xml(text, name);
  if (trim(text).starts_with('{')) return read_otio(text, name);
  return is_edl(text) ? read_edl(text, name, labels) : read_times(text, name, clock, labels);
}

// From the timeline's times to the film's samples.
std::function<Sample(double)> lay_on_film(const Timeline& timeline, const Clock& clock, const FrameLabels& labels) {
  if (!timeline.record) return [&clock](double time) { return clock.samples(time); };
  const Timeline::Record& record = *timeline.record;
  // A timeline that says 24 or 23.98 for a film at 23.976 counts the same frames.
  const double film_rate = labels.frame_rate.value();
  const double rate = std::abs(record.frame_rate / film_rate - 1) < 0.002 ? record.frame_rate : film_rate;

  // The film's own timecode places it on the record. Without one that fits, it starts where the timeline does.
  double origin = record.start * rate;
  if (auto label = labels.first) {
    label->drop_frame = record.drop_frame.value_or(label->drop_frame) &&
                        (label->drop_frame || label->seconds > 0 || label->minutes % 10 == 0);
    const auto own = static_cast<double>(label->frame_number(labels.frame_rate));
    if (own < record.end * rate - 0.5 && own + clock.duration() * film_rate > origin + 0.5) origin = own;
  }
  return [=, &clock](double time) {
    const double frames = time * rate - origin;
    if (std::abs(frames - std::round(frames)) > 1e-3) return clock.samples(frames / film_rate);
    return labelled_frame_start(std::llround(frames), clock, labels.frame_rate);
  };
}

int nearest_frame(Sample moment, const Clock& clock) {
  const int frame = clock.frame_at(moment);
  return clock.start(frame + 1) - moment < moment - clock.start(frame) ? frame + 1 : frame;
}

}  // namespace

EditList parse_edit_list(std::string_view text, const std::string& name, const Clock& clock,
                         const FrameLabels& labels) {
  Timeline timeline = read_any(text, name, clock, labels);
  // A list of nothing but markers marks cuts as well as it does hits.
  if (timeline.changes.empty()) {
    for (const double marker : timeline.markers) timeline.changes.push_back({.at = marker});
  }
  const auto moment = lay_on_film(timeline, clock, labels);

  EditList list;
  for (const Timeline::Change& change : timeline.changes) {
    const Sample start = moment(change.start);
    const Sample end = moment(change.end);
    if (end < 0 || start > clock.length() + clock.rate() / 10) ++list.transitions_outside;
    const int frame = nearest_frame(moment(change.at), clock);
    if (frame <= 0 || frame >= clock.frames()) continue;
    list.transitions.push_back(
        {change.effect, frame, nearest_frame(start, clock), std::min(nearest_frame(end, clock), clock.frames() - 1)});
  }
  std::ranges::stable_sort(list.transitions, {}, &Transition::frame);
  drop_repeats(list.transitions, &Transition::frame);

  std::ranges::transform(timeline.markers, std::back_inserter(list.markers), moment);
  std::ranges::sort(list.markers);
  drop_repeats(list.markers);
  list.markers_outside =
      static_cast<int>(std::erase_if(list.markers, [&](Sample at) { return at < 0 || at >= clock.length(); }));
  return list;
}

std::string edit_list_file(const std::string& path) {
  const std::filesystem::path inside = std::filesystem::path(path) / "Info.fcpxml";
  std::error_code ignored;
  return !path.empty() && std::filesystem::exists(inside, ignored) ? inside.string() : path;
}

}  // namespace sonoreel
