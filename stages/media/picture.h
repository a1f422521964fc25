#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace sonoreel {

// A decoded frame as it lies in the decoder's memory, with what is needed to show it as a player would.
struct Picture {
  // One component. Samples are bytes, or native 16-bit words if `wide`.
  struct Plane {
    const uint8_t* data = nullptr;
    ptrdiff_t stride = 0;  // bytes from row to row
    int step = 1;          // samples from pixel to pixel
    int width = 0;
    int height = 0;
  };
  enum class Model { kGrey, kYuv, kRgb };
  enum class Transfer { kStandard, kPq, kHlg, kLinear };

  // Y, Cb, Cr or R, G, B; then alpha. A missing component has no data.
  std::array<Plane, 4> planes;
  bool wide = false;
  int bits = 8;   // significant ones
  int shift = 0;  // unused low bits

  Model model = Model::kYuv;
  bool full_range = false;
  double kr = 0.299;
  double kb = 0.114;
  Transfer transfer = Transfer::kStandard;
  bool wide_gamut = false;
  bool premultiplied = false;  // by its alpha
  bool interlaced = false;

  // To turn it upright: transpose first, then flip.
  bool transpose = false;
  bool flip_x = false;
  bool flip_y = false;
  double pixel_aspect = 1;

  int upright_width() const { return transpose ? planes[0].height : planes[0].width; }
  int upright_height() const { return transpose ? planes[0].width : planes[0].height; }
  // Shown width over shown height.
  double aspect() const { return (transpose ? 1 / pixel_aspect : pixel_aspect) * upright_width() / upright_height(); }
};

}  // namespace sonoreel
