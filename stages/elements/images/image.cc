#include "stages/elements/images/image.h"

#include "stages/base/numbers.h"
#include "stages/look/opencv.h"
#include "stages/look/still.h"

namespace sonoreel {
namespace {

// Each new row is the mean of the stretch of old rows that it covers.
template <class Value>
void resample(const std::vector<Value>& from, std::span<Value> to) {
  const int64_t old_rows = count(from);
  const int64_t new_rows = count(to);
  const float scale = 1.F / static_cast<float>(old_rows);
  int64_t row = 0;
  for (int64_t i = 0; i < new_rows; ++i) {
    Value sum{};
    for (int64_t at = i * old_rows, end = at + old_rows; at < end;) {
      const int64_t next = std::min(end, (row + 1) * new_rows);
      sum = sum + from[row] * (static_cast<float>(next - at) * scale);
      at = next;
      if (at == (row + 1) * new_rows) ++row;
    }
    to[i] = sum;
  }
}

std::array<uint8_t, 3> bytes_of(const Rgb& colour) {
  const auto byte = [](float value) { return static_cast<uint8_t>(std::lrint(value * 255)); };
  return {byte(colour.r), byte(colour.g), byte(colour.b)};
}

// From just above the grain of the paper, which is the darkest quarter of some sorted levels, to the strongest ink.
std::pair<float, float> range_of_ink(const std::vector<float>& levels) {
  constexpr float kMostGrain = 0.2F;
  constexpr float kFaintestInk = 0.25F;
  const float darkest = levels[levels.size() / 50];
  // For normal grain this lies five deviations above the mean. A picture that is dark all over is all ink.
  const float low =
      std::min(darkest + std::min(5.1F * (levels[levels.size() / 4] - darkest) + 0.02F, kMostGrain), 1 - kFaintestInk);
  const auto ink = levels.end() - std::ranges::upper_bound(levels, low);
  return {low, std::max(low + kFaintestInk, levels.end()[-1 - ink / 50])};
}

void rotate_hue(std::span<Rgb> colours, double degrees) {
  cv::Mat_<cv::Vec3f> pixels(1, count(colours), reinterpret_cast<cv::Vec3f*>(colours.data()));
  cv::Mat_<cv::Vec3f> hsv;
  cv::cvtColor(pixels, hsv, cv::COLOR_RGB2HSV);
  for (cv::Vec3f& pixel : hsv) pixel[0] = static_cast<float>(360 * fraction((pixel[0] + degrees) / 360));
  cv::cvtColor(hsv, pixels, cv::COLOR_HSV2RGB);
}

}  // namespace

Keys Image::keys() {
  return {
      key::choice("intensity", {"luma", "red", "green", "blue", "packed", "grey16"},
                  "How a colour becomes one value. packed is the paper's 24-bit RGB number; grey16 reads 16-bit grey "
                  "packed in RGB."),
      key::flag("negative", false, "Invert the colours. This comes first; then hue, normalize and the levels."),
      key::control("hue", 0, {-3600, 3600, "degrees"}, "Rotate the hue; 180 restores the tint of a negative."),
      key::flag("normalize", false, "Stretch the contrast, measured over the whole film, to fill 0 to 1."),
      key::flag("paper", false,
                "In place of normalize, for the negative of ink on paper: the paper and its grain become 0 and the ink "
                "1, however little there is. What is transparent is paper."),
      key::control("black", 0, {-1, 1}, "The level that becomes 0; raise it to cut the grain of paper."),
      key::control("white", 1, {0, 2}, "The level that becomes 1."),
      key::control("gamma", 1, {0.05, 20},
                   "The power to which levels are raised; above 1 only the brightest parts stand out."),
  };
}

Image::Image(std::unique_ptr<ImageSource> source, const Settings& settings, Patchbay& bay)
    : source_(std::move(source)),
      clock_(bay.clock()),
      intensity_(settings.choice<Intensity>("intensity")),
      negative_(settings.flag("negative")),
      is_paper_(settings.flag("paper")),
      normalize_(settings.flag("normalize") || is_paper_),
      hue_(settings, "hue", bay),
      black_(settings, "black", bay),
      white_(settings, "white", bay),
      gamma_(settings, "gamma", bay) {
  if (black_.is_fixed() && white_.is_fixed() && black_.at(0) >= white_.at(0)) {
    settings.fail("black", "must be below white; to invert the image, use negative = true");
  }
}

void Image::read_before_levels(Sample at, std::span<Rgb> out) const {
  source_->read(at, out);
  if (intensity_ == Intensity::kGrey16) {
    for (Rgb& colour : out) colour = Rgb{1, 1, 1} * (static_cast<float>(unpack_grey16(bytes_of(colour))) / 65535);
  }
  if (negative_) {
    for (Rgb& colour : out) colour = Rgb{1, 1, 1} - colour;
  }
  if (const double degrees = hue_.at(at); degrees != 0) rotate_hue(out, degrees);
}

std::pair<float, float> Image::range_over_film() const {
  std::call_once(ranged_, [&] {
    constexpr int kColumns = 240;
    std::vector<Rgb> column(rows() > 0 ? rows() : 64);
    std::vector<float> levels;
    for (int i = 0; i < kColumns; ++i) {
      read_before_levels(clock_.length() * (2 * i + 1) / (int64_t{2} * kColumns), column);
      for (size_t row = 0; row < column.size(); row += column.size() / 128 + 1) levels.push_back(column[row].luma());
    }
    std::ranges::sort(levels);
    if (is_paper_) return void(range_ = range_of_ink(levels));
    // The floor on the span keeps a flat picture's noise from being stretched into detail.
    const float high = std::max(levels[levels.size() * 99 / 100], 0.1F);
    range_ = {std::min(levels[levels.size() / 50], high - 0.1F), high};
  });
  return range_;
}

void Image::read_adjusted(Sample at, std::span<Rgb> out) const {
  at = std::clamp<Sample>(at, 0, clock_.length() - 1);
  read_before_levels(at, out);
  const auto [low, high] = normalize_ ? range_over_film() : std::pair(0.F, 1.F);
  const float black = mix(low, high, static_cast<float>(black_.at(at)));
  const float white = mix(low, high, static_cast<float>(white_.at(at)));
  const auto gamma = static_cast<float>(gamma_.at(at));
  if (black == 0 && white == 1 && gamma == 1) return;
  const float scale = 1 / std::max(white - black, 1e-6F);
  const auto level = [&](float value) {
    const float stretched = std::clamp((value - black) * scale, 0.F, 1.F);
    return gamma == 1 ? stretched : std::pow(stretched, gamma);
  };
  for (Rgb& colour : out) colour = {level(colour.r), level(colour.g), level(colour.b)};
}

void Image::colours(Sample at, std::span<Rgb> out) const {
  if (rows() == 0 || rows() == count(out)) return read_adjusted(at, out);
  std::vector<Rgb> own(rows());
  read_adjusted(at, own);
  resample(own, out);
}

void Image::intensities(Sample at, std::span<float> out) const {
  std::vector<Rgb> own(rows() > 0 ? rows() : out.size());
  read_adjusted(at, own);
  std::vector<float> unresampled(own.size() == out.size() ? 0 : own.size());
  float* values = unresampled.empty() ? out.data() : unresampled.data();
  switch (intensity_) {
    case Intensity::kLuma:
      std::ranges::transform(own, values, [](const Rgb& colour) { return colour.luma(); });
      break;
    case Intensity::kPacked:
      std::ranges::transform(own, values, [](const Rgb& colour) {
        const auto [r, g, b] = bytes_of(colour);
        return static_cast<float>(r << 16 | g << 8 | b) / 16777215;
      });
      break;
    default:
      std::ranges::transform(own, values,
                             intensity_ == Intensity::kRed    ? &Rgb::r
                             : intensity_ == Intensity::kBlue ? &Rgb::b
                                                              : &Rgb::g);
  }
  if (!unresampled.empty()) resample(unresampled, out);
}

}  // namespace sonoreel
