#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "stages/base/control.h"
#include "stages/elements/patchbay.h"
#include "stages/look/raster.h"

namespace sonoreel {

// Where an image's colours come from: time runs left to right, and rows go from the bottom up.
class ImageSource {
 public:
  virtual ~ImageSource() = default;

  // An image without a size of its own has no grid and 0 rows, and gives as many as it is asked for.
  virtual std::optional<ColumnGrid> grid() const = 0;
  virtual int rows() const = 0;
  // The column that holds a moment of the film. Any thread may call it, in any order.
  virtual void read(Sample at, std::span<Rgb> out) const = 0;
};

using ImageKind = Kind<std::unique_ptr<ImageSource>(const Settings&, Patchbay&)>;
const std::vector<ImageKind>& image_kinds();

// A source with the adjustments that every image may have, at any height.
class Image {
 public:
  static Keys keys();
  Image(std::unique_ptr<ImageSource> source, const Settings& settings, Patchbay& bay);

  std::optional<ColumnGrid> grid() const { return source_->grid(); }
  // Its own grid, or else 50 columns a second.
  ColumnGrid grid_or_default() const { return grid().value_or(ColumnGrid::per_second(50, clock_.rate())); }
  int rows() const { return source_->rows(); }

  // Both resample to the height of `out`. Moments outside the film read its first or last column.
  void colours(Sample at, std::span<Rgb> out) const;
  void intensities(Sample at, std::span<float> out) const;

 private:
  enum class Intensity { kLuma, kRed, kGreen, kBlue, kPacked, kGrey16 };

  void read_before_levels(Sample at, std::span<Rgb> out) const;
  void read_adjusted(Sample at, std::span<Rgb> out) const;
  std::pair<float, float> range_over_film() const;

  std::unique_ptr<ImageSource> source_;
  const Clock& clock_;
  Intensity intensity_;
  bool negative_;
  bool is_paper_;
  bool normalize_;
  Control hue_;
  Control black_;
  Control white_;
  Control gamma_;
  mutable std::once_flag ranged_;
  mutable std::pair<float, float> range_{0, 1};
};

}  // namespace sonoreel
