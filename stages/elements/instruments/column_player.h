#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "stages/base/clock.h"
#include "stages/elements/instruments/limited_lines.h"

namespace sonoreel {

// Walks through the columns of a sonograph's images, and stops wherever one of their values changes course. Since
// it never restarts, every line's state is carried over the joins between chained frames.
class ColumnPlayer {
 public:
  using Read = std::function<void(Sample, std::span<float>)>;

  ColumnPlayer(const ColumnGrid& grid, int lines) : grid_(grid), lines_(lines) {}

  // Adds an image to follow, and returns its number. One that starts from zero rises through its first column.
  int follow(Read read, LimitedLines limits, bool starts_from_zero = false);

  // The most samples between two stops.
  int longest_gap() const;
  // Before the first stop: starts early enough that every limit has caught up by `at`.
  void start_before(Sample at);

  // Moves to the next stop, the first being by default sample 0.
  Sample advance();
  // An image's values at the present stop. Valid until the next call for the same image.
  std::span<const float> values(int image);

 private:
  struct Followed {
    Read read;
    LimitedLines lines;
    std::vector<float> targets;        // kAhead columns of them
    std::array<Sample, 2> arrivals{};  // of rising and of falling values, after the column's start
  };
  static constexpr int kAhead = 16;

  void start_column();

  ColumnGrid grid_;
  int lines_;
  std::vector<Followed> followed_;
  int64_t column_ = -1;
  bool is_started_ = false;
  Sample start_ = 0;
  Sample length_ = 0;
  Sample done_ = 0;  // within the column
};

}  // namespace sonoreel
