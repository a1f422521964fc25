// Private to stages/timeline.
#pragma once

#include <cmath>

#include "stages/timeline/timeline.h"

namespace sonoreel {

// How the times of a track, or of a sequence inside a clip, lie on the record clock.
struct Window {
  double origin = 0;  // where its time 0 falls
  double speed = 1;
  double start = -INFINITY;  // the part that is used
  double end = INFINITY;
  std::vector<int> height = {};  // its track, in its sequence's track, and so on; the greater lies on top
  bool overlay = false;

  double on_record(double time) const { return origin + time / speed; }
  Window track(int number) const;
  // Inside an item that lasts from `from` until `to`, and shows its own time `in` at the first.
  Window inside(double from, double to, double in, double own_speed = 1) const;
};

// Clips on tracks above each other, and the changes in what is seen of them.
class Stack {
 public:
  explicit Stack(std::string name) : name_(std::move(name)) {}

  // A clip that fills its window. An overlay, such as a title, hides nothing and is seen only over black.
  void add_clip(const Window& window, const std::string& source);
  // A transition on a track, in the track's own times.
  void add_blend(const Window& track, const Timeline::Change& blend);
  // A marker at one of a window's own times. One in a part that is not used is left out.
  void add_marker(const Window& window, double time);
  // Counts one item of the file against the limits.
  void visit(int depth);

  Timeline finish(Timeline::Record record) &&;

 private:
  struct Clip {
    Window window;
    std::string source;
  };
  struct Edit {
    double at;
    const Clip* from;  // null for black
    const Clip* to;
  };
  std::vector<Edit> edits(double frame) const;

  std::string name_;
  std::vector<Clip> clips_;
  std::vector<std::pair<std::vector<int>, Timeline::Change>> blends_;  // by the track's height
  std::vector<double> markers_;
  int items_ = 0;
};

}  // namespace sonoreel
