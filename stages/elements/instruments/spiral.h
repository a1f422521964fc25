#pragma once

#include "stages/base/control.h"
#include "stages/elements/patchbay.h"

namespace sonoreel {

// The fixed envelope under which the layers of an endless movement enter and leave.
class SpectralWindow {
 public:
  static Keys keys();
  explicit SpectralWindow(const Settings& settings);

  // 0 at both ends of 0 to 1, and 1 in the middle.
  double operator()(double place) const;

 private:
  enum class Shape { kGaussian, kTriangle, kSine, kSquarish, kPinched };
  Shape shape_;
  double breadth_;
};

// McCurdy's endless movement: layers an interval apart slide through a fixed window, and each that leaves at one
// end comes back at the other.
class Spiral {
 public:
  struct Layer {
    double note;
    double level;
  };

  // The keys that say where the layers lie.
  static Keys keys();
  static Key speed_key();
  Spiral(const Settings& settings, Patchbay& bay);

  int layers() const { return layers_; }
  double interval(Sample at) const { return interval_.at(at); }
  // Every layer, when the whole has climbed `climb` intervals.
  std::vector<Layer> at(Sample sample, double climb) const;
  // Adds each layer's hertz there, times `seconds`.
  void add_frequencies(Sample sample, double climb, double seconds, std::span<double> turns) const;

 private:
  int layers_;
  Control interval_;
  Control centre_;
  Control tilt_;
  SpectralWindow window_;
};

}  // namespace sonoreel
