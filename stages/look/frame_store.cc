#include "stages/look/frame_store.h"

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// What the rows, or the columns, have looked like over the frames that show anything.
class LineHistory {
 public:
  explicit LineHistory(int lines) : blank_(lines), filled_(lines), light_(lines) {}

  template <class Luma>
  void add(int length, Luma luma) {
    std::vector<int> blank(blank_.size());
    for (int line = 0; line < count(blank); ++line) {
      float low = 1;
      float high = 0;
      int lit = 0;
      for (int i = 0; i < length; ++i) {
        const float value = luma(line, i);
        low = std::min(low, value);
        high = std::max(high, value);
        lit += value > 0.02F ? 1 : 0;
        light_[line] += value;
      }
      blank[line] = high < 0.09F && high - low < 0.015F ? 1 : 0;
      filled_[line] += 4 * lit > length ? 1 : 0;
    }
    if (std::ranges::count(blank, 1) == count(blank)) return;
    ++frames_;
    for (int line = 0; line < count(blank); ++line) blank_[line] += blank[line];
  }

  // The shares taken by the bars at the start and at the end.
  std::pair<double, double> bars() const {
    const int lines = count(blank_);
    int first = thickness(0, 1);
    int second = thickness(lines - 1, -1);
    if (std::abs(first - second) > 2) first = second = std::min(first, second);
    if (std::min(first, second) == 0 || 4 * (lines - first - second) < lines) return {0, 0};
    // A small object on black leaves blank lines too, but it does not fill those beside them.
    if (5 * std::max(filled_[first + 1], filled_[lines - second - 2]) < frames_) return {0, 0};
    // A line that is partly bar goes with it.
    if (light_[first] < 0.85 * light_[first + 1]) ++first;
    if (light_[lines - second - 1] < 0.85 * light_[lines - second - 2]) ++second;
    return {1.0 * first / lines, 1.0 * second / lines};
  }

 private:
  int thickness(int edge, int step) const {
    int lines = 0;
    while (lines < count(blank_) && blank_[edge + step * lines] >= 0.9 * frames_) ++lines;
    return lines;
  }

  int frames_ = 0;
  std::vector<int> blank_;
  std::vector<int> filled_;
  std::vector<double> light_;
};

}  // namespace

void FrameStore::write(Spool& spool, int frame, const Raster& raster) {
  spool.write(frame * std::ssize(raster.bytes), std::span(raster.bytes));
}

Raster FrameStore::read(int frame) const {
  Raster raster(width_, height_for(width_));
  spool_.read((first_ + frame) * std::ssize(raster.bytes), std::span(raster.bytes));
  return bars_.left + bars_.top > 0 ? raster.cropped(bars_) : raster;
}

std::shared_ptr<const Raster> FrameStore::frame(int index) const {
  const std::lock_guard lock(mutex_);
  Recent& recent = recent_[index % recent_.size()];
  if (recent.index != index) recent = {index, std::make_shared<const Raster>(read(index))};
  return recent.raster;
}

Bars find_bars(const FrameStore& whole_frames, int frames) {
  const int samples = std::min(frames, 200);
  const Raster first = whole_frames.read(0);
  LineHistory rows(first.height);
  LineHistory columns(first.width);
  for (int i = 0; i < samples; ++i) {
    const Raster frame = whole_frames.read(static_cast<int>(int64_t{i} * frames / samples));
    rows.add(frame.width, [&](int y, int x) { return frame.pixel(x, y).luma(); });
    columns.add(frame.height, [&](int x, int y) { return frame.pixel(x, y).luma(); });
  }
  Bars bars;
  std::tie(bars.top, bars.bottom) = rows.bars();
  std::tie(bars.left, bars.right) = columns.bars();
  return bars;
}

}  // namespace sonoreel
