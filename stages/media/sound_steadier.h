#pragma once

#include <deque>
#include <optional>

namespace sonoreel {

// Tells what a sound's timestamps mean. They are seldom exact: containers round them, capture devices jitter, and some
// codecs' are a block off. So each frame is judged with those of the next second. A step that lasts is a gap or an
// overlap, an error that grows slowly is drift, and anything else is passed over.
class SoundSteadier {
 public:
  struct Verdict {
    double jump = 0;   // seconds to leave out before the frame; for the first, its time
    double drift = 0;  // how much later its timestamps would have it after that, beyond their own scatter
  };

  // The next frame's timestamp, if it has one, and its length, in seconds.
  void add(std::optional<double> time, double length);
  // Whether enough has been added to judge the oldest frame well. At the end the rest are judged all the same.
  bool is_ready() const;

  // Judges the oldest frame, and forgets it. `stretch` is all that the caller has added so far to follow drift.
  Verdict next(double stretch = 0);

 private:
  struct Frame {
    double run;    // the lengths of all before it
    double error;  // its timestamp, less that
  };
  std::deque<Frame> ahead_;
  std::deque<Frame> behind_;
  double run_ = 0;
  double last_error_ = 0;
  double jumped_ = 0;
  bool started_ = false;
};

}  // namespace sonoreel
