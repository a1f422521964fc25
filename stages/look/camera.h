#pragma once

#include "stages/look/thumbnail.h"

namespace sonoreel {

// A frame as movement is measured on it: a little finer than a thumbnail, and softened so that grain and aliasing fade.
struct View {
  static constexpr int kWidth = 96;
  static constexpr int kHeight = 54;
  static constexpr int kPixels = kWidth * kHeight;
  // It is divided into square cells.
  static constexpr int kCell = 6;
  static constexpr int kColumns = kWidth / kCell;
  static constexpr int kRows = kHeight / kCell;
  static constexpr int kCells = kColumns * kRows;
  using Plane = std::array<uint8_t, kPixels>;

  explicit View(const Raster& frame);

  std::array<Plane, 3> colours;
  Plane luma;
};

// How the scene as a whole moved across a view, in pixels: a shift, and a flow that grows from the centre, which covers
// zoom, roll and most of a travelling shot's parallax.
struct CameraMove {
  std::array<float, 3> right{};  // the shift, and its change with x and with y
  std::array<float, 3> down{};

  bool is_still() const { return right == decltype(right){} && down == right; }
  std::array<float, 2> at(float x, float y) const;
  // The plane as it would be after this move.
  View::Plane carry(const View::Plane& plane) const;
  View carry(const View& view) const;
};

// Every cell with texture has one vote, so a subject is not taken for the camera however bright it is. `guess` helps
// with moves of more than a pixel or two.
CameraMove find_camera_move(const View& before, const View& after, const Drift& guess);

}  // namespace sonoreel
