#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace sonoreel {

// Time: an index into the score's samples, 0 at the first shown frame.
using Sample = int64_t;

// From `start` until just before `end`.
struct Span {
  Sample start = 0;
  Sample end = 0;

  Sample length() const { return end - start; }
  bool is_empty() const { return end <= start; }
  bool holds(Sample sample) const { return sample >= start && sample < end; }
  Span within(const Span& other) const { return {std::max(start, other.start), std::min(end, other.end)}; }
  Span moved(Sample by) const { return {start + by, end + by}; }
  bool operator==(const Span&) const = default;
};

// The one of some spans, which are in order and apart, that holds a sample. Null if none does.
template <class Spans>
const auto* span_at(const Spans& spans, Sample sample) {
  const auto next = std::ranges::upper_bound(spans, sample, {}, &Span::end);
  return next != spans.end() && next->holds(sample) ? &*next : nullptr;
}

struct Ratio {
  int64_t num = 0;
  int64_t den = 1;

  // The simplest fraction that equals `value` as a person typed it: 0.7 gives 7/10.
  static Ratio near(double value);
  double value() const { return static_cast<double>(num) / static_cast<double>(den); }
};

// a * b / c without overflow, for c > 0.
int64_t scale_down(int64_t a, int64_t b, int64_t c);
int64_t scale_up(int64_t a, int64_t b, int64_t c);

// Cuts time into columns of one exact, rational length. Remainders are spread, so nothing drifts.
class ColumnGrid {
 public:
  ColumnGrid() = default;
  ColumnGrid(int64_t samples, int64_t columns) : samples_(samples), columns_(columns) {}
  static ColumnGrid per_second(double columns, int sample_rate);

  Sample start(int64_t column) const { return scale_up(column, samples_, columns_); }
  int64_t column_at(Sample sample) const { return scale_down(sample, columns_, samples_); }
  // How many columns start before `end`.
  int64_t columns_before(Sample end) const { return column_at(end - 1) + 1; }
  double samples_per_column() const { return Ratio{samples_, columns_}.value(); }

 private:
  int64_t samples_ = 1;
  int64_t columns_ = 1;
};

// Maps samples to the frames shown at them.
class Clock {
 public:
  Clock() = default;
  // `starts` begins with 0 and never falls.
  Clock(int sample_rate, std::vector<Sample> starts, Sample length);

  int rate() const { return rate_; }
  Sample length() const { return length_; }
  double duration() const { return seconds(length_); }
  int frames() const { return static_cast<int>(starts_.size()); }

  // The frame after the last starts at length().
  Sample start(int frame) const { return frame < frames() ? starts_[frame] : length_; }
  // Times outside the film read its first or last frame.
  int frame_at(Sample sample) const;

  double seconds(Sample sample) const { return static_cast<double>(sample) / rate_; }
  Sample samples(double seconds) const;

 private:
  int rate_ = 48000;
  std::vector<Sample> starts_;
  Sample length_ = 0;
};

}  // namespace sonoreel
