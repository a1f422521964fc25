#include "stages/look/develop.h"

#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/dsp/kernels.h"
#include "stages/look/cover.h"

namespace sonoreel {
namespace {

float clip(float value) { return std::min(std::max(value, 0.F), 1.F); }

// A function on 0 to 1, tabulated.
class Curve {
 public:
  template <class Function>
  explicit Curve(Function function) {
    for (int i = 0; i <= kSteps + 1; ++i) values_[i] = static_cast<float>(function(unit(1.0 * i / kSteps)));
  }
  float operator()(float x) const {
    const float place = clip(x) * kSteps;
    const int i = static_cast<int>(place);
    return mix(values_[i], values_[i + 1], place - static_cast<float>(i));
  }

 private:
  static constexpr int kSteps = 1024;
  std::array<float, kSteps + 2> values_{};
};

// Light is counted in diffuse whites, which ITU-R BT.2408 puts at 203 cd/m2.
constexpr double kWhiteNits = 203;
constexpr double kDisplayGamma = 2.4;

double pq_light(double code) {
  const double root = std::pow(code, 1 / 78.84375);
  return 10000 / kWhiteNits *
         std::pow(std::max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root), 1 / 0.1593017578125);
}

double hlg_scene_light(double code) {
  return code <= 0.5 ? code * code / 3 : (std::exp((code - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

Rgb light_of(const Rgb& code, Picture::Transfer transfer) {
  static const Curve pq(pq_light);
  static const Curve hlg(hlg_scene_light);
  static const Curve hlg_gain([](double root) { return 1000 / kWhiteNits * std::pow(root, 0.4); });
  static const Curve standard([](double value) { return std::pow(value, kDisplayGamma); });
  if (transfer == Picture::Transfer::kLinear) return code;
  const Curve& curve = transfer == Picture::Transfer::kPq ? pq : transfer == Picture::Transfer::kHlg ? hlg : standard;
  const Rgb light{curve(code.r), curve(code.g), curve(code.b)};
  if (transfer != Picture::Transfer::kHlg) return light;
  return light * hlg_gain(std::sqrt(0.2627F * light.r + 0.678F * light.g + 0.0593F * light.b));
}

void map_to_standard_display(const Picture& picture, std::span<Rgb> colours) {
  static const Curve video([](double root) { return std::pow(root, 2 / kDisplayGamma); });
  static const Curve srgb([](double root) {
    return square(root) < 0.0031308 ? 12.92 * square(root) : 1.055 * std::pow(root, 2 / 2.4) - 0.055;
  });
  const Curve& encode = picture.transfer == Picture::Transfer::kLinear ? srgb : video;
  const bool is_hdr = picture.transfer == Picture::Transfer::kPq || picture.transfer == Picture::Transfer::kHlg;
  constexpr float kKnee = 0.7F;
  for (Rgb& colour : colours) {
    Rgb light = light_of(colour, picture.transfer);
    if (picture.wide_gamut) {
      light = {1.6605F * light.r - 0.5876F * light.g - 0.0728F * light.b,
               -0.1246F * light.r + 1.1329F * light.g - 0.0083F * light.b,
               -0.0182F * light.r - 0.1006F * light.g + 1.1187F * light.b};
    }
    // Highlights roll off above the knee, by one gain for all three components so that hue is kept.
    const float most = std::max({light.r, light.g, light.b});
    if (most > kKnee && is_hdr) {
      const float over = (most - kKnee) / (1 - kKnee);
      light = light * ((kKnee + (1 - kKnee) * over / (1 + over)) / most);
    }
    colour = {encode(std::sqrt(clip(light.r))), encode(std::sqrt(clip(light.g))), encode(std::sqrt(clip(light.b)))};
  }
}

// The plane's means over a grid that lies as the plane does, stored where each cell belongs once upright.
void shrink_plane(const Picture& picture, const Picture::Plane& plane, int width, int height, std::vector<float>& out) {
  const int across = picture.transpose ? height : width;
  const int down = picture.transpose ? width : height;
  const ptrdiff_t right = picture.flip_x ? -1 : 1;
  const ptrdiff_t below = picture.flip_y ? -width : width;
  float* corner = &out[(picture.flip_y ? size_t{1} * (height - 1) * width : 0) + (picture.flip_x ? width - 1 : 0)];

  const std::vector<Cover> columns = Cover::all(across, plane.width);
  const auto per_area = static_cast<float>(1.0 * across * down / plane.width / plane.height);
  std::vector<float> sums(size_t{1} * (plane.width - 1) * plane.step + 1);
  std::vector<float> weights;
  for (int y = 0; y < down; ++y) {
    const Cover rows(y, down, plane.height);
    // Reading the plane from memory is what takes the time, and a tall cell's mean is as good from a few of its rows.
    // An odd step takes them from both fields.
    constexpr int kRowsEnough = 4;
    const int step = plane.height >= 2 * kRowsEnough * down ? (plane.height / down / kRowsEnough - 1) | 1 : 1;
    const int taken = step > 1 ? plane.height / down / step : rows.last - rows.first + 1;
    weights.assign(taken, step > 1 ? per_area * static_cast<float>(1.0 * plane.height / down / taken) : per_area);
    if (step == 1) weights.front() *= rows.first_share;
    if (step == 1 && taken > 1) weights.back() *= rows.last_share;
    int top = (rows.first + rows.last - (taken - 1) * step) / 2;
    // Each row is blended with its neighbour in the other field, or movement would comb.
    if (picture.interlaced && step == 1 && taken < plane.height) {
      weights.push_back(0);
      for (int i = taken; i >= 0; --i) weights[i] = (weights[i] + (i > 0 ? weights[i - 1] : 0)) / 2;
      top = std::min(top, plane.height - taken - 1);
    }
    const uint8_t* first = plane.data + top * plane.stride;
    if (picture.wide) {
      sum_rows(reinterpret_cast<const uint16_t*>(first), plane.stride * step, weights, sums);
    } else {
      sum_rows(first, plane.stride * step, weights, sums);
    }
    float* line = corner + y * (picture.transpose ? right : below);
    const ptrdiff_t next = picture.transpose ? below : right;
    const auto pixel = [row = sums.data(), gap = ptrdiff_t{plane.step}](int x) { return row[x * gap]; };
    for (int x = 0; x < across; ++x) line[x * next] = columns[x].sum(pixel);
  }
}

}  // namespace

SONOREEL_WIDE void develop(const Picture& picture, const Components& components, std::span<Rgb> colours) {
  const auto code = static_cast<float>(1 << (picture.bits - 8 + picture.shift));  // one 8-bit step
  const auto top = static_cast<float>(((1 << picture.bits) - 1) << picture.shift);
  const float black = picture.full_range ? 0 : 16 * code;
  const float luma_scale = 1 / (picture.full_range ? top : 219 * code);
  const float chroma_scale = 1 / (picture.full_range ? top : 224 * code);
  const auto kr = static_cast<float>(picture.kr);
  const auto kb = static_cast<float>(picture.kb);
  const auto& [first, second, third, alpha] = components;

  if (picture.model == Picture::Model::kYuv) {
    const float per_green = 1 / (1 - kr - kb);
    for (size_t i = 0; i < colours.size(); ++i) {
      const float y = (first[i] - black) * luma_scale;
      const float blue = (second[i] - 128 * code) * chroma_scale * 2 * (1 - kb);
      const float red = (third[i] - 128 * code) * chroma_scale * 2 * (1 - kr);
      colours[i] = {clip(y + red), clip(y - (kr * red + kb * blue) * per_green), clip(y + blue)};
    }
  } else {
    const bool grey = picture.model == Picture::Model::kGrey;
    const auto level = [&](float value) { return clip((value - black) * luma_scale); };
    for (size_t i = 0; i < colours.size(); ++i)
      colours[i] = {level(first[i]), level((grey ? first : second)[i]), level((grey ? first : third)[i])};
  }
  if (picture.transfer != Picture::Transfer::kStandard || picture.wide_gamut) map_to_standard_display(picture, colours);
  if (picture.planes[3].data == nullptr || picture.premultiplied) return;
  for (size_t i = 0; i < colours.size(); ++i) colours[i] = colours[i] * (alpha[i] / top);
}

std::vector<Rgb> develop_at_size(const Picture& picture, int width, int height) {
  std::vector<Rgb> colours(size_t{1} * width * height);
  Components components;
  for (int c = 0; c < 4; ++c) {
    if (picture.planes[c].data == nullptr) continue;
    components[c].resize(colours.size());
    shrink_plane(picture, picture.planes[c], width, height, components[c]);
  }
  develop(picture, components, colours);
  return colours;
}

Raster to_raster(const Picture& picture, int width, int height, double aspect) {
  // Less than this is the rounding of a size, as between the renditions of one stream.
  constexpr double kSameShape = 0.02;
  const double wider = std::abs(picture.aspect() / aspect - 1) < kSameShape ? 1 : picture.aspect() / aspect;
  const int columns = std::max(1, nearest(width * std::min(wider, 1.0)));
  const int rows = std::max(1, nearest(height / std::max(wider, 1.0)));
  const std::vector<Rgb> colours = develop_at_size(picture, columns, rows);
  Raster raster(width, height);
  if (columns == width) {
    to_bytes(colours, &raster.bytes[size_t{3} * width * ((height - rows) / 2)]);
    return raster;
  }
  for (size_t y = 0; y < static_cast<size_t>(rows); ++y) {
    to_bytes(std::span(colours).subspan(y * columns, columns), &raster.bytes[3 * (y * width + (width - columns) / 2)]);
  }
  return raster;
}

}  // namespace sonoreel
