// Images that exist whole: the input still, or a painted file.
#include "stages/base/limits.h"
#include "stages/elements/images/sources.h"
#include "stages/elements/needs.h"

namespace sonoreel {
namespace {

class StillSource : public ImageSource {
 public:
  StillSource(const Still& still, const Settings& settings, const Clock& clock)
      : still_(still), repeats_(settings.flag("repeat")), on_paper_(settings.flag("paper")) {
    const auto most_columns = static_cast<int64_t>(std::ceil(clock.duration() * limits::kColumnsPerSecond));
    if (settings.has("columns_per_second")) {
      grid_ = ColumnGrid::per_second(settings.number("columns_per_second"), clock.rate());
      columns_ = still.width();
    } else {
      columns_ = std::min<int64_t>(still.width(), most_columns);
      grid_ = ColumnGrid(clock.length(), columns_);
    }
  }

  std::optional<ColumnGrid> grid() const override { return grid_; }
  int rows() const override { return still_.height(); }
  void read(Sample at, std::span<Rgb> out) const override {
    const int64_t column = grid_.column_at(at);
    if (column >= columns_ && !repeats_) return std::ranges::fill(out, Rgb{}), void();
    still_.read(static_cast<int>(column % columns_ * still_.width() / columns_), out, on_paper_);
  }

 private:
  const Still& still_;
  bool repeats_;
  bool on_paper_;
  ColumnGrid grid_;
  int64_t columns_;
};

Keys still_keys() {
  return {columns_per_second_key("Play at this pace. By default the image's width spans the whole film.").optional(),
          key::flag("repeat", false, "At a given pace, start again after the last column instead of turning black.")};
}

}  // namespace

ImageKind input_image_kind() {
  return {{"input", "The input still itself; of a film, the first frame.", still_keys()},
          [](const Settings& settings, Patchbay& bay) {
            return std::make_unique<StillSource>(bay.supplies().give(StillNeed()), settings, bay.clock());
          }};
}

ImageKind file_image_kind() {
  return {{"file", "An image file of 8 or 16 bits, such as one that was drawn and repainted.",
           Keys{key::text("file", "a path", "The image, relative to the score file.").required()} + still_keys()},
          [](const Settings& settings, Patchbay& bay) {
            const Still* still =
                settings.parsed("file", [&] { return &bay.supplies().give(StillNeed{settings.file("file")}); });
            return std::make_unique<StillSource>(*still, settings, bay.clock());
          }};
}

}  // namespace sonoreel
