// Images scanned from the film: the summary, and the sequence of frames.
#include "stages/base/limits.h"
#include "stages/elements/images/sources.h"
#include "stages/elements/needs.h"
#include "stages/elements/selector.h"

namespace sonoreel {
namespace {

// Scanned from the full picture while the film was decoded.
class StripSource : public ImageSource {
 public:
  explicit StripSource(const std::pair<ScanPlan, Strip>& strip) : grid_(strip.first.grid), strip_(strip.second) {}

  std::optional<ColumnGrid> grid() const override { return grid_; }
  int rows() const override { return strip_.rows(); }
  void read(Sample at, std::span<Rgb> out) const override { strip_.read(grid_.column_at(at), out); }

 private:
  ColumnGrid grid_;
  Strip strip_;
};

// Scanned on demand from kept frames, whose bars are known by then.
class StoredSource : public ImageSource {
 public:
  StoredSource(const ScanPlan& plan, const FrameStore& frames, Selector selector)
      : plan_(plan), frames_(frames), selector_(std::move(selector)) {
    if (plan_.rows == 0) plan_.rows = frames.frame(0)->height;
  }

  std::optional<ColumnGrid> grid() const override { return plan_.grid; }
  int rows() const override { return plan_.rows; }
  void read(Sample at, std::span<Rgb> out) const override {
    const int64_t column = plan_.grid.column_at(at);
    plan_.scan(frames_.frame(selector_.frame_at(plan_.shown_at(column)))->picture(), column, out);
  }

 private:
  ScanPlan plan_;
  const FrameStore& frames_;
  Selector selector_;
};

Keys scan_keys() {
  Keys frames = FramesNeed::keys(FrameStore::kBaseWidth);
  frames[0].help = "Scan frames shrunk to this width. Without it, crop_bars or time, the full picture is scanned.";
  return Keys{columns_per_second_key("Columns in a second of film."),
              key::integer("rows", 0, {1, limits::kLines}, "The image's height; by default the frame's.").optional(),
              Selector::time_key()} +
         frames;
}

std::unique_ptr<ImageSource> scanned(ScanPlan plan, const Settings& settings, Patchbay& bay) {
  constexpr double kMostPixelsPerSecond = 1 << 25;
  plan.sample_rate = bay.clock().rate();
  plan.rows = settings.has("rows") ? settings.integer("rows") : 0;
  if (plan.rows * settings.number("columns_per_second") > kMostPixelsPerSecond) {
    settings.fail("columns_per_second",
                  fmt::format("times rows is past the limit of {} pixels a second", kMostPixelsPerSecond));
  }
  if (settings.has("frame_width") || settings.flag("crop_bars") || settings.has("time")) {
    return std::make_unique<StoredSource>(plan, bay.supplies().give(FramesNeed::of(settings)), Selector(settings, bay));
  }
  return std::make_unique<StripSource>(bay.supplies().give(ScanNeed{settings.path(), plan}));
}

}  // namespace

ImageKind summary_image_kind() {
  const Range rates{-1e6, 1e6, "scans a second"};
  return {{"summary", "The film in one image: each row sweeps across the frames at its own rate.",
           scan_keys() + Keys{key::number("bottom_rate", 3, rates, "How fast the bottom row crosses the frame."),
                              key::number("top_rate", 0, rates, "How fast the top row does; rows between go linearly.")
                                  .by_default("1 / duration")}},
          [](const Settings& settings, Patchbay& bay) {
            return scanned({.grid = ColumnGrid::per_second(settings.number("columns_per_second"), bay.clock().rate()),
                            .bottom_rate = settings.number("bottom_rate"),
                            .top_rate = settings.number("top_rate")},
                           settings, bay);
          }};
}

ImageKind frames_image_kind() {
  return {{"frames", "A frame every so often, each played from left to right until the next.",
           scan_keys() +
               Keys{key::number("interval", 3, {0.001, 3600, "s"}, "The time from one chosen frame to the next.")}},
          [](const Settings& settings, Patchbay& bay) {
            const Ratio interval = Ratio::near(settings.number("interval"));
            const int columns = std::max(1, nearest(interval.value() * settings.number("columns_per_second")));
            return scanned({.grid = ColumnGrid(interval.num * bay.clock().rate(), interval.den * columns),
                            .columns_per_frame = columns},
                           settings, bay);
          }};
}

}  // namespace sonoreel
