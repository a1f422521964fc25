#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stages/media/picture.h"

namespace sonoreel {

// A colour as it is shown, each component from 0 to 1.
struct Rgb {
  float r = 0;
  float g = 0;
  float b = 0;

  float luma() const { return 0.299F * r + 0.587F * g + 0.114F * b; }
  Rgb operator+(const Rgb& other) const { return {r + other.r, g + other.g, b + other.b}; }
  Rgb operator-(const Rgb& other) const { return {r - other.r, g - other.g, b - other.b}; }
  Rgb operator*(float gain) const { return {r * gain, g * gain, b * gain}; }
};

// A place in a frame: x from 0 at the left to 1 at the right, y from 0 at the bottom to 1 at the top.
struct Point {
  double x = 0.5;
  double y = 0.5;
};

// The part of a frame that is left inside its bars, as shares of the frame cut from each side.
struct Bars {
  double left = 0;
  double right = 0;
  double top = 0;
  double bottom = 0;

  bool operator==(const Bars&) const = default;
  Point to_frame(Point inside) const {
    return {left + inside.x * (1 - left - right), bottom + inside.y * (1 - top - bottom)};
  }
};

// An upright image of three bytes a pixel, top row first.
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<uint8_t> bytes;

  Raster() = default;
  Raster(int columns, int rows) : width(columns), height(rows), bytes(size_t{3} * columns * rows) {}

  Rgb pixel(int x, int y) const {
    const uint8_t* p = &bytes[3 * (size_t{1} * y * width + x)];
    return Rgb{static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2])} * (1.F / 255);
  }
  // Interpolated between pixels. Points outside read the nearest edge.
  Rgb at(Point point) const;
  Raster cropped(const Bars& bars) const;
  Raster resized(int columns, int rows) const;
  // Valid while the raster is.
  Picture picture() const;

  // Draws a smooth line through the points.
  void draw(std::span<const Point> points, const Rgb& colour);
};

void to_bytes(std::span<const Rgb> colours, uint8_t* bytes);
void from_bytes(const uint8_t* bytes, std::span<Rgb> colours);

}  // namespace sonoreel
