#include "stages/elements/instruments/column_player.h"

#include <utility>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/dsp/oscillators.h"

namespace sonoreel {

int ColumnPlayer::follow(Read read, LimitedLines limits, bool starts_from_zero) {
  if (starts_from_zero) limits.jump_to(std::vector<float>(lines_));
  followed_.push_back({std::move(read), std::move(limits), {}});
  return count(followed_) - 1;
}

int ColumnPlayer::longest_gap() const {
  return static_cast<int>(std::min<double>(std::ceil(grid_.samples_per_column()), kLongestRun));
}

void ColumnPlayer::start_column() {
  // A grid finer than the samples, as of a very short film, has empty columns.
  do {
    const auto targets = [&](Followed& image, int64_t column) {
      return std::span(image.targets).subspan(column % kAhead * lines_, lines_);
    };
    if (++column_ % kAhead == 0) {
      for (Followed& image : followed_) image.targets.resize(size_t{1} * kAhead * lines_);
      const auto read = [&](int i) {
        for (Followed& image : followed_) image.read(grid_.start(column_ + i), targets(image, i));
      };
      parallel(kAhead, read);
    }
    start_ = grid_.start(column_);
    length_ = grid_.start(column_ + 1) - start_;
    done_ = 0;
    for (Followed& image : followed_) {
      image.lines.aim(start_, targets(image, column_));
      for (const int i : {0, 1})
        image.arrivals[i] = std::max<Sample>(1, std::llround(image.lines.arrivals()[i] * static_cast<double>(length_)));
    }
  } while (length_ == 0);
}

void ColumnPlayer::start_before(Sample at) {
  double columns = 0;
  for (const Followed& image : followed_) columns = std::max(columns, image.lines.columns_to_settle());
  const int64_t first = std::max<int64_t>(0, grid_.column_at(at) - std::llround(columns) - 2);
  column_ = first / kAhead * kAhead - 1;
}

Sample ColumnPlayer::advance() {
  if (!std::exchange(is_started_, true)) {
    start_column();
    return start_;
  }
  if (done_ == length_) start_column();
  Sample next = length_;
  for (const Followed& image : followed_) {
    for (const Sample arrival : image.arrivals) next = arrival > done_ ? std::min(next, arrival) : next;
  }
  const Sample pieces = (next - done_ + kLongestRun - 1) / kLongestRun;
  done_ += (next - done_) / pieces;
  return start_ + done_;
}

std::span<const float> ColumnPlayer::values(int image) {
  Followed& followed = followed_[image];
  const auto share = [&](Sample arrival) { return static_cast<float>(unit(Ratio{done_, arrival}.value())); };
  return followed.lines.partway(share(followed.arrivals[0]), share(followed.arrivals[1]));
}

}  // namespace sonoreel
