#pragma once

#include "stages/look/camera.h"
#include "stages/look/measure.h"

namespace sonoreel {

// What moved between one picture and the next, once the camera, exposure and grain are taken out. Plain data.
struct Stir {
  using Cells = std::array<float, View::kCells>;

  int frame = 0;
  CameraMove camera;
  Cells moved{};  // the mean difference in each cell, from 0 to 1

  Cells right{};  // how much of `moved` is movement to the right, less that to the left
  Cells down{};

  float total() const;
};

Stir find_stir(const View& before, const View& after, const Drift& guess);

// The stir of a whole film, on disk. It has a step for each new picture, but no more than about thirty a second, so
// that neither repeated frames nor a high frame rate look like stopping and starting.
class Stirs {
 public:
  static constexpr double kShortestStep = 0.028;  // seconds

  // Also fills in each frame's `subject` and `camera`.
  Stirs(const FrameStore& store, std::vector<FrameMeasure>& measures, const Clock& clock, const HeadStart& early,
        const Watch& watch);

  int steps() const { return static_cast<int>(frames_.size()); }
  // Beyond the ends, nothing moves.
  Stir at(int step) const;
  int frame_of(int step) const { return frames_[step]; }
  // The last step at or before a frame.
  int step_of(int frame) const;

 private:
  std::vector<int> frames_;
  Spool spool_ = Spool::create();
};

}  // namespace sonoreel
