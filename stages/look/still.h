#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "stages/look/raster.h"

namespace sonoreel {

// One image at its full size and 16 bits, kept by columns.
class Still {
 public:
  // An image file, or the first frame of a film.
  static Still load(const std::string& path);

  int width() const { return width_; }
  int height() const { return height_; }
  // Bottom row first. What is transparent is black; or `on_paper` white, unless the ink is, which is then taken for
  // black.
  void read(int column, std::span<Rgb> out, bool on_paper = false) const;
  Raster raster() const;

 private:
  int width_ = 0;
  int height_ = 0;
  std::vector<std::array<uint16_t, 3>> pixels_;
  std::vector<uint16_t> opacities_;  // empty if it has no alpha
  bool has_white_ink_ = false;
};

// Lesbros's 16-bit grey in 24-bit colour (2.3): the top four bits fill the high half of R, G and B, so the image
// looks right in any editor, and the other twelve are dealt to R, G and B in turn.
std::array<uint8_t, 3> pack_grey16(uint16_t grey);
uint16_t unpack_grey16(std::array<uint8_t, 3> colour);

}  // namespace sonoreel
