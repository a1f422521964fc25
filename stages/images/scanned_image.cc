// Images scanned from the film: the summary, and the sequence of frames.
#include "stages/base/limits.h"
#include "stages/images/sources.h"
#include "stages/look/film.h"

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
class ReelSource : public ImageSource {
 public:
  ReelSource(const ScanPlan& plan, const Reel& reel, const Clock& clock) : plan_(plan), reel_(reel), clock_(clock) {
    if (plan_.rows == 0) plan_.rows = reel.frame(0)->height;
  }

  std::optional<ColumnGrid> grid() const override { return plan_.grid; }
  int rows() const override { return plan_.rows; }
  void read(Sample at, std::span<Rgb> out) const override {
    const int64_t column = plan_.grid.column_at(at);
    plan_.scan(reel_.frame(clock_.frame_at(plan_.shown_at(column)))->picture(), column, out);
  }

 private:
  ScanPlan plan_;
  const Reel& reel_;
  const Clock& clock_;
};

Keys scan_keys() {
  Keys reel = reel_keys(Reel::kBaseWidth);
  reel[0].help = "Scan frames shrunk to this width. Without it, or crop_bars, the full picture is scanned.";
  return Keys{columns_per_second_key("Columns in a second of film."),
              key::integer("rows", 0, {1, limits::kLines}, "The image's height; by default the frame's.").optional()} +
         reel;
}

std::unique_ptr<ImageSource> scanned(ScanPlan plan, const Settings& settings, Scheme& scheme) {
  constexpr double kMostPixelsPerSecond = 1 << 25;
  plan.sample_rate = scheme.clock().rate();
  plan.rows = settings.has("rows") ? settings.integer("rows") : 0;
  if (plan.rows * settings.number("columns_per_second") > kMostPixelsPerSecond) {
    settings.fail("columns_per_second",
                  fmt::format("times rows is past the limit of {} pixels a second", kMostPixelsPerSecond));
  }
  if (settings.has("frame_width") || settings.flag("crop_bars")) {
    return std::make_unique<ReelSource>(plan, scheme.film().reel(settings), scheme.clock());
  }
  return std::make_unique<StripSource>(scheme.film().strip(settings.name(), plan));
}

}  // namespace

ImageKind summary_image_kind() {
  const Range rates{-1e6, 1e6, "scans a second"};
  return {{"summary", "The film in one image: each row sweeps across the frames at its own rate.",
           scan_keys() + Keys{key::number("bottom_rate", 3, rates, "How fast the bottom row crosses the frame."),
                              key::number("top_rate", 0, rates, "How fast the top row does; rows between go linearly.")
                                  .by_default("1 / duration")}},
          [](const Settings& settings, Scheme& scheme) {
            return scanned(
                {.grid = ColumnGrid::per_second(settings.number("columns_per_second"), scheme.clock().rate()),
                 .bottom_rate = settings.number("bottom_rate"),
                 .top_rate = settings.number("top_rate")},
                settings, scheme);
          }};
}

ImageKind frames_image_kind() {
  return {{"frames", "A frame every so often, each played from left to right until the next.",
           scan_keys() +
               Keys{key::number("interval", 3, {0.001, 3600, "s"}, "The time from one chosen frame to the next.")}},
          [](const Settings& settings, Scheme& scheme) {
            const Ratio interval = Ratio::near(settings.number("interval"));
            const int columns = std::max(1, nearest(interval.value() * settings.number("columns_per_second")));
            return scanned({.grid = ColumnGrid(interval.num * scheme.clock().rate(), interval.den * columns),
                            .columns_per_frame = columns},
                           settings, scheme);
          }};
}

}  // namespace sonoreel
