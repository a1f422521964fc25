#include "stages/look/still.h"

#include "stages/base/numbers.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {

Still Still::load(const std::string& path) {
  const Watch watch;
  Frame frame;
  FrameReader::open(Film::open(path), {}, watch)->read(frame);
  Still still;
  still.width_ = frame.picture().upright_width();
  still.height_ = frame.picture().upright_height();
  const std::vector<Rgb> colours = develop_at_size(frame.picture(), still.width_, still.height_);
  still.pixels_.resize(colours.size());
  const auto level = [](float value) { return static_cast<uint16_t>(std::lrint(value * 65535)); };
  for (int64_t y = 0; y < still.height_; ++y) {
    for (int64_t x = 0; x < still.width_; ++x) {
      const Rgb& colour = colours[y * still.width_ + x];
      still.pixels_[(x + 1) * still.height_ - 1 - y] = {level(colour.r), level(colour.g), level(colour.b)};
    }
  }
  if (frame.picture().planes[3].data == nullptr) return still;

  Picture alpha = frame.picture();
  alpha.planes = {alpha.planes[3]};
  alpha.model = Picture::Model::kGrey;
  alpha.full_range = true;
  alpha.transfer = Picture::Transfer::kStandard;
  alpha.wide_gamut = false;
  const std::vector<Rgb> opacities = develop_at_size(alpha, still.width_, still.height_);
  still.opacities_.resize(opacities.size());
  double covered = 0;
  double light = 0;
  for (size_t i = 0; i < opacities.size(); ++i) {
    still.opacities_[(i % still.width_ + 1) * still.height_ - 1 - i / still.width_] = level(opacities[i].g);
    covered += opacities[i].g;
    light += colours[i].luma();
  }
  still.has_white_ink_ = light > 0.93 * covered && covered < 0.5 * static_cast<double>(opacities.size());
  return still;
}

Raster Still::raster() const {
  Raster raster(width_, height_);
  for (size_t i = 0; i < pixels_.size(); ++i) {
    const size_t place = (height_ - 1 - i % height_) * width_ + i / height_;
    for (int c = 0; c < 3; ++c) raster.bytes[3 * place + c] = (pixels_[i][c] + 128) / 257;
  }
  return raster;
}

void Still::read(int column, std::span<Rgb> out, bool on_paper) const {
  for (size_t row = 0, i = size_t{1} * column * height_; row < out.size(); ++row, ++i) {
    const auto [r, g, b] = pixels_[i];
    out[row] = Rgb{static_cast<float>(r), static_cast<float>(g), static_cast<float>(b)} * (1.F / 65535);
    if (on_paper && !opacities_.empty())
      out[row] = (has_white_ink_ ? Rgb() : out[row]) + Rgb{1, 1, 1} * (1 - static_cast<float>(opacities_[i]) / 65535);
  }
}

std::array<uint8_t, 3> pack_grey16(uint16_t grey) {
  std::array<uint8_t, 3> colour{};
  colour.fill(grey >> 12 << 4);
  for (int i = 0; i < 12; ++i) colour[i % 3] |= (grey >> (11 - i) & 1) << (3 - i / 3);
  return colour;
}

uint16_t unpack_grey16(std::array<uint8_t, 3> colour) {
  // Repainted pixels need not agree in their high halves.
  int grey = nearest(((colour[0] >> 4) + (colour[1] >> 4) + (colour[2] >> 4)) / 3.0) << 12;
  for (int i = 0; i < 12; ++i) grey |= (colour[i % 3] >> (3 - i / 3) & 1) << (11 - i);
  return static_cast<uint16_t>(grey);
}

}  // namespace sonoreel
