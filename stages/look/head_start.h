#pragma once

#include <optional>

#include "stages/look/stir.h"

namespace sonoreel {

// Measures frames while later ones are decoded, on a core that would otherwise wait. It has to guess the film's bars,
// and what it found under a wrong guess is dropped, so the study comes to the same with it or without.
class HeadStart {
 public:
  // Frames come in order, once they are in the spool. `seconds` is the time since the one before.
  void add(const Raster& whole, const Spool& shrunk, double seconds);
  void settle(const Bars& bars);

  // Each is against the frame before. Any thread may ask.
  std::optional<FrameMeasure> measure(int frame) const;
  std::optional<Stir> stir(int frame) const;

 private:
  struct Found {
    FrameMeasure measure;
    std::optional<Stir> stir;
  };

  std::optional<Found> found(int frame) const;

  Spool spool_ = Spool::create();
  int first_ = 0;
  int end_ = 0;
  Bars bars_;
  std::optional<Thumbnail> thumbnail_;
  std::optional<View> view_;
};

}  // namespace sonoreel
