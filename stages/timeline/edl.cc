// CMX 3600 edit decision lists.
#include <algorithm>
#include <array>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/text.h"
#include "stages/timeline/stack.h"

namespace sonoreel {
namespace {

using Effect = Transition::Effect;

// "001  REEL  V  D  025  SOURCE-IN SOURCE-OUT RECORD-IN RECORD-OUT", and the notes under it.
struct Event {
  std::string source;
  bool is_picture = false;  // sound is not, nor a key, which lays a title over its background event
  Effect effect = Effect::kCut;
  int blend_frames = 0;
  std::array<Timecode, 4> labels;
  bool is_marker = false;
  std::optional<std::array<double, 3>> exact =
      {};          // from a note of our own: frames from record in to first, at and last
  int64_t in = 0;  // on the record, in frames since midnight
  int64_t out = 0;
};

bool is_event(const std::vector<std::string_view>& fields) { return fields.size() > 1 && is_digits(fields[0]); }

class EdlReader {
 public:
  explicit EdlReader(const FrameLabels& labels) : labels_(labels) {}

  void read(std::string_view line) {
    const auto fields = words(line);
    if (is_event(fields)) return read_event(fields);
    const std::string note = lower(trim(line.substr(line.starts_with('*') ? 1 : 0)));
    // Only the first tells how the record is counted. Later ones are about sources.
    if (note.starts_with("fcm:") && !drop_frame_) drop_frame_ = note.find("non") == std::string::npos;
    if (events_.empty()) return;

    Event& event = events_.back();
    const std::string_view rest = trim(std::string_view(note).substr(note.find(':') + 1));
    if (note.find("|m:") != std::string::npos || note.find("|c:resolvecolor") != std::string::npos)
      event.is_marker = true;
    if (note.starts_with(event.effect == Effect::kCut ? "from clip name:" : "to clip name:")) event.source += rest;
    if (note.starts_with("loc:") && !rest.empty()) markers_.push_back(record_frame(label_of(words(rest)[0])));
    if (note.starts_with("sonoreel:")) read_own_note(words(rest), event);
  }

  Timeline finish(const std::string& name) {
    if (std::ranges::none_of(events_, &Event::is_picture))
      throw UsageError("{}: the edit list has no picture events", name);
    pass_midnight();
    const int64_t start = std::ranges::min(events_, {}, &Event::in).in;
    const int64_t end = std::ranges::max(events_, {}, &Event::out).out;
    std::erase_if(events_, [](const Event& event) { return !event.is_picture; });
    const bool only_points = std::ranges::all_of(events_, [](const Event& event) { return event.out - event.in <= 1; });
    const bool only_markers = only_points || std::ranges::all_of(events_, &Event::is_marker);
    const int last_frame = !only_markers && outs_are_inclusive() ? 1 : 0;

    Stack stack(name);
    for (const Event& event : events_) {
      if (event.is_marker || only_markers) {
        markers_.push_back(event.in);
      } else {
        add(event, last_frame, stack);
      }
    }
    for (const int64_t marker : markers_) stack.add_marker({}, seconds(marker));
    // Markers do not say where their timeline starts, which by custom is on the hour.
    const Timecode hour{Timecode::of(start, labels_.frame_rate, drops_frames()).hours};
    return std::move(stack).finish(
        {seconds(only_markers ? record_frame(hour) : start), seconds(end), labels_.frame_rate.value(), drops_frames()});
  }

 private:
  bool drops_frames() const { return drop_frame_.value_or(labels_.drops_frames()); }
  double seconds(int64_t frames) const { return static_cast<double>(frames) / labels_.frame_rate.value(); }

  // Some programs mark drop-frame counting with a comma or a point.
  Timecode label_of(std::string_view text) const {
    std::string label(text);
    std::ranges::replace(label, '.', drop_frame_ == false ? ':' : ';');
    std::ranges::replace(label, ',', ';');
    const auto timecode = Timecode::parse(label);
    if (!timecode) throw UsageError("an event must end with four timecodes like 01:00:04:05");
    return *timecode;
  }

  int64_t record_frame(Timecode label) const {
    label.drop_frame = drops_frames();
    return label.frame_number(labels_.frame_rate);
  }

  // From the right, since reels may hold spaces.
  void read_event(std::vector<std::string_view> fields) {
    const auto take = [&] {
      if (fields.size() < 2) throw UsageError("an event must end with four timecodes like 01:00:04:05");
      const std::string field = lower(fields.back());
      return fields.pop_back(), field;
    };
    Event event;
    for (int i = 3; i >= 0; --i) event.labels[i] = label_of(take());
    std::string kind = take();
    if (is_digits(kind) && kind.size() < 7) event.blend_frames = std::stoi(std::exchange(kind, take()));
    if (kind == "(f)") kind = take();
    if ((kind == "b" || kind == "o") && lower(fields.back()) == "k") kind = take() + kind;
    const std::string track = take();
    event.is_picture =
        (track.find('v') != std::string::npos || track == "b") && (kind == "kb" || !kind.starts_with('k'));
    if (event.blend_frames > 0 && kind != "c" && kind != "kb")
      event.effect = kind.starts_with('w') ? Effect::kWipe : Effect::kDissolve;
    event.source = join({fields.begin() + 1, fields.end()}, " ") + "/";

    if (events_.empty()) drop_frame_ = event.labels[2].drop_frame || drops_frames();
    event.in = record_frame(event.labels[2]);
    event.out = record_frame(event.labels[3]);
    events_.push_back(std::move(event));
  }

  static void read_own_note(const std::vector<std::string_view>& fields, Event& event) {
    const auto effect = fields.size() == 4 ? effect_named(fields[0]) : std::nullopt;
    if (!effect) return;
    event.effect = *effect;
    event.exact = {{parse_number(fields[1]).value_or(0), parse_number(fields[2]).value_or(0),
                    parse_number(fields[3]).value_or(0)}};
  }

  // A record that starts in the evening and runs on into the small hours.
  void pass_midnight() {
    const int64_t day = record_frame({24});
    const int64_t earliest = events_[0].in - day / 2;
    for (Event& event : events_) {
      for (int64_t* frame : {&event.in, &event.out}) *frame += *frame < earliest ? day : 0;
    }
    for (int64_t& marker : markers_) marker += marker < earliest ? day : 0;
  }

  // The format's out point is the frame after the last. Some programs write the last, and leave a frame between events.
  bool outs_are_inclusive() const {
    int lead = 0;
    for (size_t i = 1; i < events_.size(); ++i) {
      const int64_t gap = events_[i].in - events_[i - 1].out;
      if (events_[i - 1].out > events_[i - 1].in) lead += gap == 1 ? 1 : gap == 0 ? -1 : 0;
    }
    return lead > 0;
  }

  // A source may be counted at any rate, so only whether two labels are the same can be trusted.
  double source_seconds(const Timecode& label) const {
    const bool past_midnight = label.hours < 12 && events_[0].labels[0].hours >= 20;
    const int64_t whole = ((label.hours + (past_midnight ? 24 : 0)) * 60 + label.minutes) * 60 + label.seconds;
    return seconds(whole * labels_per_second(labels_.frame_rate) + label.frames);
  }

  void add(const Event& event, int last_frame, Stack& stack) const {
    const double in = seconds(event.in);
    const double out = seconds(event.out + (event.out > event.in ? last_frame : 0));
    const double source_in = source_seconds(event.labels[0]);
    const double source_length = source_seconds(event.labels[1]) + seconds(last_frame) - source_in;
    stack.add_clip(Window().inside(in, out, source_in, source_length > 0 && out > in ? source_length / (out - in) : 1),
                   event.source);
    if (event.effect == Effect::kCut) return;
    const auto [first, at, last] =
        event.exact.value_or(std::array{0.0, std::floor(event.blend_frames / 2.0), 1.0 * event.blend_frames});
    stack.add_blend({}, {event.effect, in + at * seconds(1), in + first * seconds(1), in + last * seconds(1)});
  }

  const FrameLabels& labels_;
  std::optional<bool> drop_frame_;
  std::vector<Event> events_;
  std::vector<int64_t> markers_;
};

}  // namespace

bool is_edl(std::string_view text) {
  constexpr size_t kEnough = 1 << 16;
  return std::ranges::any_of(split(text.substr(0, kEnough), "\n"), [](std::string_view line) {
    const auto fields = words(line);
    return lower(trim(line)).starts_with("title:") ||
           (is_event(fields) && fields.size() >= 7 && Timecode::parse(fields.back()));
  });
}

Timeline read_edl(std::string_view text, const std::string& name, const FrameLabels& labels) {
  EdlReader reader(labels);
  for_each_line(text, name, [&](std::string_view line) { reader.read(line); });
  return reader.finish(name);
}

}  // namespace sonoreel
