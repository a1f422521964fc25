#include "stages/look/raster.h"

#include <cstring>

#include "stages/base/numbers.h"
#include "stages/dsp/kernels.h"
#include "stages/look/cover.h"
#include "stages/look/opencv.h"

namespace sonoreel {

Rgb Raster::at(Point point) const {
  const auto x = static_cast<float>(std::clamp(point.x * width - 0.5, 0.0, width - 1.0));
  const auto y = static_cast<float>(std::clamp((1 - point.y) * height - 0.5, 0.0, height - 1.0));
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const auto along = [&](int row) {
    const Rgb first = pixel(left, row);
    return first + (pixel(std::min(left + 1, width - 1), row) - first) * (x - static_cast<float>(left));
  };
  const Rgb upper = along(top);
  return upper + (along(std::min(top + 1, height - 1)) - upper) * (y - static_cast<float>(top));
}

Raster Raster::cropped(const Bars& bars) const {
  const cv::Point first(nearest(bars.left * width), nearest(bars.top * height));
  const cv::Point last(width - nearest(bars.right * width), height - nearest(bars.bottom * height));
  Raster inside(last.x - first.x, last.y - first.y);
  view (*this)(cv::Rect(first, last)).copyTo(view(inside));
  return inside;
}

Raster Raster::resized(int columns, int rows) const {
  if (columns == width && rows == height) return *this;
  // A pixel's colours, and one value to spare.
  using Colours [[gnu::vector_size(16)]] = float;
  const std::vector<Cover> covers = Cover::all(columns, width);
  const auto per_area = static_cast<float>(1.0 * columns * rows / width / height);
  std::vector<float> sums(size_t{3} * width + 1);
  std::vector<float> means(size_t{3} * columns * rows + 1);
  std::vector<float> weights;
  const auto colours_at = [row = sums.data()](ptrdiff_t x) {
    Colours colours;
    std::memcpy(&colours, row + 3 * x, sizeof colours);
    return colours;
  };
  float* out = means.data();
  for (const Cover& band : Cover::all(rows, height)) {
    weights.assign(band.last - band.first + 1, per_area);
    weights.back() = per_area * band.last_share;
    weights.front() = per_area * band.first_share;
    sum_rows(&bytes[size_t{3} * width * band.first], ptrdiff_t{3} * width, weights,
             std::span(sums).first(sums.size() - 1));
    for (const Cover& cover : covers) {
      const Colours mean = cover.sum(colours_at);
      std::memcpy(out, &mean, sizeof mean);
      out += 3;
    }
  }
  Raster result(columns, rows);
  cv::Mat(rows, columns, CV_32FC3, means.data()).convertTo(view(result), CV_8U);
  return result;
}

Picture Raster::picture() const {
  Picture picture;
  picture.model = Picture::Model::kRgb;
  picture.full_range = true;
  for (int c = 0; c < 3; ++c) picture.planes[c] = {&bytes[c], ptrdiff_t{3} * width, 3, width, height};
  return picture;
}

void Raster::draw(std::span<const Point> points, const Rgb& colour) {
  constexpr int kFractionBits = 4;
  std::vector<cv::Point> corners;
  for (const Point& point : points) {
    corners.emplace_back(nearest((std::clamp(point.x, -2.0, 3.0) * width - 0.5) * (1 << kFractionBits)),
                         nearest(((1 - std::clamp(point.y, -2.0, 3.0)) * height - 0.5) * (1 << kFractionBits)));
  }
  cv::Mat canvas = view(*this);
  const int thickness = std::max(std::max(width, height) < 400 ? 1 : 2, std::max(width, height) / 500);
  // A dark edge keeps the line visible on any picture.
  cv::polylines(canvas, corners, false, cv::Scalar::all(0), thickness + 2, cv::LINE_AA, kFractionBits);
  cv::polylines(canvas, corners, false, cv::Scalar(colour.r, colour.g, colour.b) * 255, thickness, cv::LINE_AA,
                kFractionBits);
}

void to_bytes(std::span<const Rgb> colours, uint8_t* bytes) {
  const int values = 3 * count(colours);
  const cv::Mat from(1, values, CV_32F, const_cast<Rgb*>(colours.data()));
  from.convertTo(cv::Mat(1, values, CV_8U, bytes), CV_8U, 255);
}

void from_bytes(const uint8_t* bytes, std::span<Rgb> colours) {
  const int values = 3 * count(colours);
  const cv::Mat from(1, values, CV_8U, const_cast<uint8_t*>(bytes));
  from.convertTo(cv::Mat(1, values, CV_32F, colours.data()), CV_32F, 1.0 / 255);
}

}  // namespace sonoreel
