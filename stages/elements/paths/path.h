#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stages/elements/needs.h"
#include "stages/elements/patchbay.h"
#include "stages/elements/region.h"
#include "stages/elements/selector.h"

namespace sonoreel {

// A trajectory (Lesbros, 4.2): a point that moves over the frames.
class Path {
 public:
  // The keys that every path has.
  static Keys keys();

  explicit Path(const Settings& settings) : settings_(settings) {}
  virtual ~Path() = default;

  // Any thread may call it, in any order.
  virtual Point at(Sample sample) const = 0;
  // Where it is at even steps from `sample` until just before the next.
  virtual void trace(Sample sample, std::span<Point> points) const;

  // Call this once it is made.
  void plug_in(Patchbay& bay);
  int frame_at(Sample sample) const { return selector_->frame_at(sample); }
  // What its statistics are taken of.
  Region region() const;

  // The frames that it reads. Asking is what makes the look stage keep them.
  const FrameStore& frames(Patchbay& bay) const;

 private:
  const Settings& settings_;
  std::optional<Selector> selector_;
  Point size_;
  const Image* mask_ = nullptr;
};

using PathKind = Kind<std::unique_ptr<Path>(const Settings&, Patchbay&)>;
const std::vector<PathKind>& path_kinds();
PathKind elastic_path_kind();

// What can be read at a point of a frame. A path NAME offers each as the signal NAME.reading.
enum class PointReading { kLuma, kRed, kGreen, kBlue, kX, kY };
std::vector<std::string> point_reading_names();
double read_point(PointReading reading, Point point, const Raster& frame);
Signal path_signal(const Path& path, PointReading reading, Patchbay& bay);

}  // namespace sonoreel
