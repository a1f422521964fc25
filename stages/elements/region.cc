#include "stages/elements/region.h"

#include <mutex>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/elements/images/image.h"
#include "stages/elements/needs.h"
#include "stages/look/still.h"

namespace sonoreel {
namespace {

class Statistics {
 public:
  Statistics(Summary summary, const FrameStore& frames, Region region, Patchbay& bay)
      : summary_(summary),
        frames_(frames),
        region_(std::move(region)),
        clock_(bay.clock()),
        still_(bay.supplies().is_still() ? &bay.supplies().give(StillNeed()) : nullptr) {}

  double at(Sample sample) {
    std::call_once(measured_, [this] { measure(); });
    return values_[still_ != nullptr ? std::clamp<Sample>(sample / step(), 0, count(values_) - 1)
                                     : clock_.frame_at(sample)];
  }

 private:
  Sample step() const { return clock_.rate() / 25; }

  // The mask's whole width lies over the box, though an image's runs through the film.
  std::vector<float> weights_for(int width, int height) const {
    std::vector<float> weights(region_.mask != nullptr ? size_t{1} * width * height : 0);
    std::vector<float> column(height);
    for (int64_t x = 0; x < width && !weights.empty(); ++x) {
      region_.mask->intensities(scale_down(clock_.length(), 2 * x + 1, int64_t{2} * width), column);
      for (int64_t y = 0; y < height; ++y) weights[y * width + x] = column[height - 1 - y];
    }
    return weights;
  }

  void measure() {
    const Raster first = still_ != nullptr ? still_->raster().cropped(frames_.bars()) : frames_.read(0);
    // A larger box would only add what lies outside the frame, wherever it is.
    const int width = std::max(1, nearest(std::min(region_.size.x, 2.0) * first.width));
    const int height = std::max(1, nearest(std::min(region_.size.y, 2.0) * first.height));
    const std::vector<float> weights = weights_for(width, height);
    const auto patch_at = [&](Sample at) {
      const Point centre = region_.centre ? region_.centre(at) : Point();
      const auto edge = [](double middle, int pixels, int size) {
        return nearest(std::clamp(middle, -2.0, 3.0) * pixels - size / 2.0);
      };
      return Patch{edge(centre.x, first.width, width), edge(1 - centre.y, first.height, height), width, height,
                   weights};
    };
    if (still_ == nullptr) {
      values_.resize(clock_.frames());
      return parallel(clock_.frames(), [&](int frame) {
        const Sample at = clock_.start(frame);
        values_[frame] = statistic_of(frames_.read(region_.frame ? region_.frame(at) : frame), summary_, patch_at(at));
      });
    }
    std::optional<Patch> last;
    for (Sample at = 0; at < clock_.length(); at += step()) {
      const Patch patch = patch_at(at);
      values_.push_back(last && last->left == patch.left && last->top == patch.top
                            ? values_.back()
                            : statistic_of(first, summary_, patch));
      last = patch;
    }
  }

  Summary summary_;
  const FrameStore& frames_;
  Region region_;
  const Clock& clock_;
  const Still* still_;
  std::once_flag measured_;
  std::vector<float> values_;
};

}  // namespace

Signal statistic_signal(Summary summary, const FrameStore& frames, Region region, Patchbay& bay) {
  return [statistics = std::make_shared<Statistics>(summary, frames, std::move(region), bay)](Sample at) {
    return statistics->at(at);
  };
}

}  // namespace sonoreel
