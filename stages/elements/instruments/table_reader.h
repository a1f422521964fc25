#pragma once

#include <vector>

#include "stages/base/numbers.h"
#include "stages/dsp/wavetable.h"
#include "stages/elements/needs.h"
#include "stages/elements/patchbay.h"
#include "stages/elements/selector.h"
#include "stages/look/frame_store.h"

namespace sonoreel {

using Ends = std::pair<Point, Point>;

// How a line's pixels become a period of sound. All the lines of a layer share it.
class TableReader {
 public:
  TableReader(const Settings& settings, Patchbay& bay)
      : clock(bay.clock()),
        frames(bay.supplies().give(FramesNeed::of(settings))),
        crossfade(clock.samples(settings.number("crossfade"))),
        pixel(1.0 / settings.integer("frame_width")),
        morphs_(settings.has("morph")),
        morph_(settings, "morph", bay),
        exponent_(settings, "exponent", bay),
        palindrome_(settings.flag("palindrome")),
        removes_offset_(settings.flag("remove_offset")),
        memory_(clock.samples(settings.number("background"))),
        threshold_(static_cast<float>(settings.number("threshold"))) {}

  // `shown_at` is the moment whose frame it reads.
  std::vector<float> table(const Ends& line, const Selector& selector, Sample shown_at) const {
    std::vector<float> values = read(line, shown_at, selector.frame_at(shown_at));
    if (memory_ > 0) remove_background(line, selector, shown_at, values);
    if (palindrome_) {
      values.resize(2 * kPixels);
      std::reverse_copy(values.begin(), values.begin() + kPixels, values.begin() + kPixels);
    }
    return values;
  }

  Harmonics harmonics(const std::vector<float>& values) const {
    Harmonics result = analyse_period(values, count(values) / 2);
    if (removes_offset_) result[0] = 0;
    return result;
  }

  const Clock& clock;
  const FrameStore& frames;
  const Sample crossfade;
  const double pixel;  // as a share of the frame

 private:
  static constexpr ptrdiff_t kPixels = 512;

  std::vector<float> read(const Ends& line, Sample at, int index) const {
    const auto& [from, to] = line;
    const auto frame = frames.frame(index);
    const auto exponent = static_cast<float>(exponent_.at(at));
    const double morph = 3 * fraction(morph_.at(at) / 3);
    const int first = static_cast<int>(morph);
    const auto shaped = [&](float value) { return exponent == 1 ? value : std::pow(value, exponent); };
    std::vector<float> table(kPixels);
    for (int i = 0; i < kPixels; ++i) {
      const double share = (i + 0.5) / kPixels;
      const Rgb colour = frame->at({mix(from.x, to.x, share), mix(from.y, to.y, share)});
      const std::array channels = {colour.r, colour.g, colour.b, colour.r};
      const float value =
          morphs_ ? mix(shaped(channels[first]), shaped(channels[first + 1]), static_cast<float>(morph - first))
                  : shaped(colour.luma());
      table[i] = 2 * value - 1;
    }
    return table;
  }

  // The background is the median of the same line a little earlier, so it holds for a line that moves.
  void remove_background(const Ends& line, const Selector& selector, Sample at, std::vector<float>& table) const {
    std::array<std::vector<float>, 3> earlier;
    for (int i = 0; i < 3; ++i) earlier[i] = read(line, at, selector.frame_at(at - memory_ * (i + 1) / 3));
    for (int i = 0; i < kPixels; ++i) {
      const auto [low, high] = std::minmax(earlier[0][i], earlier[1][i]);
      const float difference = (table[i] - std::clamp(earlier[2][i], low, high)) / 2;
      table[i] = difference - std::clamp(difference, -threshold_, threshold_);
    }
  }

  bool morphs_;
  Control morph_;
  Control exponent_;
  bool palindrome_;
  bool removes_offset_;
  Sample memory_;
  float threshold_;
};

}  // namespace sonoreel
