#pragma once

#include <array>

#include "stages/look/raster.h"

namespace sonoreel {

// A frame on the one small grid on which all films are measured, whatever their size and shape.
struct Thumbnail {
  static constexpr int kWidth = 64;
  static constexpr int kHeight = 36;
  static constexpr int kPixels = kWidth * kHeight;
  using Field = std::array<float, kPixels>;

  explicit Thumbnail(const Raster& frame);

  Raster colours;
  Field luma;
  Field smooth;  // luma, blurred by a pixel
  float mean = 0;
  float deviation = 0;
};

// The mean difference of two thumbnails' colours, from 0 to 1.
float colour_difference(const Thumbnail& a, const Thumbnail& b);

// How the picture as a whole moved from one frame to the next.
struct Drift {
  float x = 0;     // widths to the right
  float y = 0;     // heights upwards
  float zoom = 0;  // growth, as a share
  // What that movement and a change of exposure do not explain: 0 for the same scene, about 1 for an unrelated one.
  float mismatch = 0;
};

Drift find_drift(const Thumbnail& before, const Thumbnail& after);

// Whether two frames show different scenes, and not one that has moved or been lit otherwise.
bool are_unrelated(const Thumbnail& a, const Thumbnail& b);

}  // namespace sonoreel
