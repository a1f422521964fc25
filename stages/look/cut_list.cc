#include "stages/look/cut_list.h"

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// A change of picture on the edit list's record timeline, in frames since midnight.
struct Edit {
  int64_t frame;
  int64_t blend_frames;
};

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool is_event(const std::vector<std::string_view>& fields) { return fields.size() >= 5 && is_digits(fields[0]); }

bool is_edit_list(const std::vector<std::string_view>& lines) {
  return std::ranges::any_of(lines, [](std::string_view line) {
    const auto fields = words(line);
    return lower(trim(line)).starts_with("title:") || (is_event(fields) && Timecode::parse(fields.back()));
  });
}

template <class Read>
void for_each_line(const std::vector<std::string_view>& lines, const std::string& name, Read read) {
  for (int i = 0; i < count(lines); ++i) {
    try {
      if (!trim(lines[i]).empty()) read(trim(lines[i]));
    } catch (const UsageError& error) {
      throw UsageError("{}:{}: {}", name, i + 1, error.what());
    }
  }
}

// "001  REEL  V  D  025  SOURCE-IN SOURCE-OUT RECORD-IN RECORD-OUT". Read from the right, since reels may hold spaces.
void read_event(const std::vector<std::string_view>& fields, bool drop_frame, Ratio frame_rate,
                std::vector<Edit>& edits) {
  const int size = count(fields);
  std::array<int64_t, 2> record{};
  for (int i = 0; i < 4; ++i) {
    std::string label(fields[size - 4 + i]);
    std::ranges::replace(label, '.', ';');
    std::ranges::replace(label, ',', ';');
    auto timecode = size >= 7 ? Timecode::parse(label) : std::nullopt;
    if (!timecode) throw UsageError("an event must end with four timecodes like 01:00:04:05");
    timecode->drop_frame = timecode->drop_frame || drop_frame;
    if (i >= 2) record[i - 2] = timecode->frame_number(frame_rate);
  }
  const bool timed = is_digits(fields[size - 5]) && fields[size - 5].size() < 7;
  const std::string kind = lower(fields[size - (timed ? 6 : 5)]);
  const std::string track = lower(fields[size - (timed ? 7 : 6)]);
  const bool picture = track.find('v') != std::string::npos || track == "b";
  if (!picture || kind.starts_with('k') || track == "kb") return;  // keys lay titles over a shot
  edits.push_back({record[0], timed && kind != "c" ? std::stoi(std::string(fields[size - 5])) : 0});
  edits.push_back({record[1], 0});
}

int nearest_frame(Sample moment, const Clock& clock) {
  const int frame = clock.frame_at(moment);
  return clock.start(frame + 1) - moment < moment - clock.start(frame) ? frame + 1 : frame;
}

void place(Sample start, Sample end, const Clock& clock, CutList& list) {
  const int frame = nearest_frame((start + end) / 2, clock);
  if (end < 0 || start > clock.length() + clock.rate() / 10) ++list.outside;
  if (frame <= 0 || frame >= clock.frames()) return;
  const auto kind = end > start ? Transition::Kind::kDissolve : Transition::Kind::kCut;
  list.transitions.push_back(
      {kind, frame, nearest_frame(start, clock), std::min(nearest_frame(end, clock), clock.frames() - 1)});
}

CutList read_edit_list(const std::vector<std::string_view>& lines, const std::string& name, const Clock& clock,
                       const FrameLabels& labels) {
  std::vector<Edit> edits;
  bool drop_frame = false;
  for_each_line(lines, name, [&](std::string_view line) {
    const std::string small = lower(line);
    if (small.starts_with("fcm:")) drop_frame = small.find("non") == std::string::npos;
    const auto fields = words(line);
    if (fields.size() > 1 && is_digits(fields[0])) {
      if (!is_event(fields)) throw UsageError("an event must end with four timecodes like 01:00:04:05");
      read_event(fields, drop_frame, labels.frame_rate, edits);
    }
  });
  if (edits.empty()) throw UsageError("{}: the edit list has no picture events", name);
  // Of the edits at one frame, a dissolve outranks the cuts that lead into it.
  std::ranges::sort(edits, {}, [](const Edit& edit) { return std::pair(edit.frame, -edit.blend_frames); });
  drop_repeats(edits, &Edit::frame);

  // The film's own timecode places it on the timeline. Without one that fits, it starts with the first event.
  int64_t origin = edits.front().frame;
  if (labels.first) {
    const int64_t own = labels.first->frame_number(labels.frame_rate);
    const auto frames = static_cast<int64_t>(clock.duration() * labels.frame_rate.value());
    if (own < edits.back().frame && own + frames > origin) origin = own;
  }
  CutList list;
  const auto moment = [&](int64_t frame) { return labelled_frame_start(frame - origin, clock, labels.frame_rate); };
  for (const Edit& edit : edits) place(moment(edit.frame), moment(edit.frame + edit.blend_frames), clock, list);
  return list;
}

CutList read_times(const std::vector<std::string_view>& lines, const std::string& name, const Clock& clock,
                   const FrameLabels& labels) {
  CutList list;
  for_each_line(lines, name, [&](std::string_view line) {
    line = trim(line.substr(0, line.find('#')));
    // What a spreadsheet leaves around a single column.
    while (!line.empty() && std::string_view(",;\"").find(line.back()) != std::string_view::npos)
      line = trim(line.substr(0, line.size() - 1));
    if (line.starts_with('"')) line.remove_prefix(1);
    if (line.empty()) return;
    const Sample moment = parse_moment(line, clock, labels);
    place(moment, moment, clock, list);
  });
  return list;
}

}  // namespace

CutList parse_cut_list(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels) {
  const auto lines = split(text, "\n");
  CutList list =
      is_edit_list(lines) ? read_edit_list(lines, name, clock, labels) : read_times(lines, name, clock, labels);
  auto& transitions = list.transitions;
  std::ranges::stable_sort(transitions, {}, &Transition::frame);
  drop_repeats(transitions, &Transition::frame);
  return list;
}

}  // namespace sonoreel
