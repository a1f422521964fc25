#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stages/base/scheme.h"
#include "stages/look/reel.h"

namespace sonoreel {

// A trajectory (Lesbros, 4.2): a point that moves over the frames.
class Path {
 public:
  // The keys that every path has.
  static Keys keys() { return reel_keys(192); }

  explicit Path(const Settings& settings) : settings_(settings) {}
  virtual ~Path() = default;

  // Any thread may call it, in any order.
  virtual Point at(Sample sample) const = 0;
  // The frames that it reads. Asking is what makes the look stage keep them.
  const Reel& reel(Scheme& scheme) const;

 private:
  const Settings& settings_;
};

using PathKind = Kind<std::unique_ptr<Path>(const Settings&, Scheme&)>;
const std::vector<PathKind>& path_kinds();
PathKind elastic_path_kind();

// What can be read at a point of a frame. A path NAME offers each as the signal NAME.reading.
enum class PointReading { kLuma, kRed, kGreen, kBlue, kX, kY };
std::vector<std::string> point_reading_names();
double read_point(PointReading reading, Point point, const Raster& frame);
Signal path_signal(const Path& path, PointReading reading, Scheme& scheme);

}  // namespace sonoreel
