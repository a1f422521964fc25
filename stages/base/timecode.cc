#include "stages/base/timecode.h"

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::optional<int> parse_field(std::string_view text) {
  if (!is_digits(text) || text.size() > 9) return {};
  return std::stoi(std::string(text));
}

std::optional<int> parse_frame(std::string_view text) {
  if (text.starts_with("frame")) return parse_field(trim(text.substr(5)));
  if (text.ends_with('f')) return parse_field(trim(text.substr(0, text.size() - 1)));
  return {};
}

std::optional<double> parse_seconds(std::string_view text) {
  if (text.ends_with('s')) text.remove_suffix(1);
  const auto fields = split(text, ":");
  if (fields.size() > 3) return {};
  double seconds = 0;
  for (int i = 0; i < count(fields); ++i) {
    const auto field = parse_number(fields[i]);
    const bool last = i + 1 == count(fields);
    if (!field || *field < 0 || (i > 0 && *field >= 60) || (!last && !parse_field(fields[i]))) return {};
    seconds = seconds * 60 + *field;
  }
  return seconds;
}

}  // namespace

std::optional<Timecode> Timecode::parse(std::string_view text) {
  const auto fields = split(trim(text), ":;");
  if (fields.size() != 4) return {};
  int values[4];
  for (int i = 0; i < 4; ++i) {
    const auto value = parse_field(fields[i]);
    if (!value || *value > 999) return {};
    values[i] = *value;
  }
  if (values[1] > 59 || values[2] > 59) return {};
  return Timecode{values[0], values[1], values[2], values[3], text.find(';') != std::string_view::npos};
}

int labels_per_second(Ratio frame_rate) { return std::max(1, nearest(frame_rate.value())); }

Timecode Timecode::of(int64_t frame, Ratio frame_rate, bool drop_frame) {
  const int per_second = labels_per_second(frame_rate);
  const int skipped = drop_frame && per_second % 30 == 0 ? per_second / 15 : 0;
  // Of every ten minutes, the last nine each skip their first labels.
  const int ten_minutes = 600 * per_second - 9 * skipped;
  const int in_day = wrap(frame, 144 * ten_minutes);
  const int skips =
      9 * (in_day / ten_minutes) + std::max(in_day % ten_minutes - skipped, 0) / (60 * per_second - skipped);
  const int plain = in_day + skips * skipped;
  const int seconds = plain / per_second;
  return {seconds / 3600, seconds / 60 % 60, seconds % 60, plain % per_second, skipped > 0};
}

int64_t Timecode::frame_number(Ratio frame_rate) const {
  const int per_second = labels_per_second(frame_rate);
  if (frames >= per_second) {
    throw UsageError("timecode {} names frame {}, but the film has {} frames a second", text(), frames, per_second);
  }
  const int64_t all_minutes = hours * 60 + minutes;
  const int64_t plain = (all_minutes * 60 + seconds) * per_second + frames;
  if (!drop_frame || per_second % 30 != 0) return plain;
  const int64_t skipped = per_second / 15;
  if (seconds == 0 && minutes % 10 != 0 && frames < skipped) {
    throw UsageError("timecode {} does not exist in drop-frame counting", text());
  }
  return plain - skipped * (all_minutes - all_minutes / 10);
}

std::string Timecode::text() const {
  return fmt::format("{:02}:{:02}:{:02}{}{:02}", hours, minutes, seconds, drop_frame ? ';' : ':', frames);
}

Sample labelled_frame_start(int64_t frames, const Clock& clock, Ratio frame_rate) {
  const Sample nominal = scale_up(frames, clock.rate() * frame_rate.den, frame_rate.num);
  // Containers round timestamps, so the shown frame may start a little to either side.
  const Sample slack = scale_down(clock.rate(), frame_rate.den, 2 * frame_rate.num);
  const Sample shown = clock.start(clock.frame_at(nominal + slack));
  return std::abs(shown - nominal) <= slack ? shown : nominal;
}

Sample parse_moment(std::string_view text, const Clock& clock, const FrameLabels& labels) {
  const std::string typed = lower(trim(text));
  if (auto timecode = Timecode::parse(typed)) {
    if (labels.drops_frames()) timecode->drop_frame = true;
    const int64_t frame = timecode->frame_number(labels.frame_rate);
    const int64_t first = labels.first_number();
    return labelled_frame_start(frame >= first ? frame - first : frame, clock, labels.frame_rate);
  }
  // A still's frames are counted as its timecode's are.
  if (const auto frame = parse_frame(typed))
    return clock.frames() > 1 ? clock.start(*frame) : labelled_frame_start(*frame, clock, labels.frame_rate);
  if (const auto seconds = parse_seconds(typed)) {
    if (*seconds > limits::kFilmSeconds) {
      throw UsageError("\"{}\" is past the limit of {} hours", text, limits::kFilmHours);
    }
    return clock.samples(*seconds);
  }
  const bool comma = typed.find(',') != std::string::npos;
  throw UsageError("\"{}\" is not a time{}; write seconds (12.5), a frame (300f) or a timecode (00:00:12:05)", text,
                   comma ? " (use a point for decimals, and one time to a line)" : "");
}

std::string clock_time(double seconds) {
  const int64_t ms = std::llround(std::max(seconds, 0.0) * 1000);
  const std::string rest = fmt::format("{:02}.{:03}", ms / 1000 % 60, ms % 1000);
  if (ms < 3600000) return fmt::format("{}:{}", ms / 60000, rest);
  return fmt::format("{}:{:02}:{}", ms / 3600000, ms / 60000 % 60, rest);
}

}  // namespace sonoreel
