#include "pipeline/graphs/drawing.h"

#include "stages/base/flow.h"
#include "stages/dsp/fft.h"
#include "stages/master/level.h"
#include "stages/media/picture_encoder.h"

namespace sonoreel {
namespace {

// Each row takes the brightest of the values that it covers, so that a thin line is not lost.
void fill_with_maxima(std::span<const float> values, std::span<Rgb> column) {
  for (size_t row = 0; row < column.size(); ++row) {
    const size_t first = row * values.size() / column.size();
    const size_t end = std::max(first + 1, (row + 1) * values.size() / column.size());
    column[row] = Rgb{1, 1, 1} * std::ranges::max(values.subspan(first, end - first));
  }
}

void read_spectrum(const SoundSource& source, int rate, Sample at, std::span<Rgb> column) {
  constexpr int kSize = 4096;
  constexpr double kLowest = 27.5;
  constexpr double kOctaves = 9;
  static const std::vector<float> window = [] {
    std::vector<float> hann(kSize);
    for (int n = 0; n < kSize; ++n) hann[n] = static_cast<float>(square(std::sin(kPi * n / kSize)) * 2 / kSize);
    return hann;
  }();
  Block block(at - kSize / 2, kSize);
  source(block);
  Spectrum wave(kSize);
  Spectrum bins;
  for (int n = 0; n < kSize; ++n) wave[n] = window[n] * (block.left()[n] + block.right()[n]);
  forward_fft(wave, bins);
  const auto bin_of = [&](double row) { return kLowest * std::exp2(kOctaves * row / count(column)) * kSize / rate; };
  for (int row = 0; row < count(column); ++row) {
    const double centre = bin_of(row + 0.5);
    const auto below = static_cast<size_t>(centre);
    float power = mix(std::norm(bins[below]), std::norm(bins[below + 1]), static_cast<float>(fraction(centre)));
    for (auto k = static_cast<size_t>(bin_of(row)) + 1; static_cast<double>(k) < bin_of(row + 1); ++k)
      power = std::max(power, std::norm(bins[k]));
    column[row] = Rgb{1, 1, 1} * static_cast<float>(ramp(10 * std::log10(power + 1e-20), -80, 0));
  }
}

Drawing spectrogram(SoundSource source, const Clock& clock) {
  const auto read = [source = std::move(source), rate = clock.rate()](Sample at, std::span<Rgb> column) {
    read_spectrum(source, rate, at, column);
  };
  return {.rows = 432, .grid = ColumnGrid::per_second(50, clock.rate()), .read = read, .is_spectrogram = true};
}

void store(const Rgb& colour, int channels, Depth depth, uint8_t* out) {
  const std::array values = {channels == 1 ? colour.g : colour.r, colour.g, colour.b};
  const auto level = [](float value, int top) { return static_cast<uint16_t>(std::lrint(unit(value) * top)); };
  if (depth == Depth::kPacked) return std::ranges::copy(pack_grey16(level(colour.luma(), 65535)), out), void();
  for (int c = 0; c < channels; ++c) {
    if (depth == Depth::k16) *out++ = level(values[c], 65535) >> 8;
    *out++ = level(values[c], depth == Depth::k16 ? 65535 : 255) & 0xFF;
  }
}

}  // namespace

Drawing Drawing::of(const Image& image) {
  return {image.rows() > 0 ? image.rows() : 512, image.grid_or_default(), true,
          [&image](Sample at, std::span<Rgb> column) { image.colours(at, column); }};
}

Drawing Drawing::of_intensity(const Image& image) {
  Drawing drawing = of(image);
  drawing.read = [&image](Sample at, std::span<Rgb> column) {
    std::vector<float> levels(column.size());
    image.intensities(at, levels);
    fill_with_maxima(levels, column);
  };
  return drawing;
}

Drawing Drawing::of(Layer& layer, const Ensemble& ensemble, Watch& watch) {
  const Clock& clock = ensemble.clock();
  if (const auto sheet = layer.instrument->sheet()) {
    return {sheet->rows, sheet->grid, false,
            [&layer, &ensemble, &plate = sheet->plate, rows = sheet->rows](Sample at, std::span<Rgb> column) {
              std::vector<float> lines(rows);
              if (!layer.rests.holds(at) && !ensemble.silences().holds(at)) plate.read(at, lines);
              fill_with_maxima(lines, column);
            }};
  }
  const auto sound = std::make_shared<SoundSpool>(clock.length());
  Block block;
  for (int64_t index = 0; block.cover(index, 1 << 14, clock.length()); ++index) {
    watch.stop_if_cancelled();
    layer.instrument->render(block);
    layer.rests.apply(block);
    ensemble.silences().apply(block);
    sound->write(block);
  }
  return spectrogram([sound](Block& part) { sound->read(part); }, clock);
}

Drawing Drawing::of(const Mix& mix, const Clock& clock) {
  const auto gain =
      static_cast<float>(std::isfinite(mix.loudness.integrated) ? from_db(-10 - mix.loudness.integrated) : 1);
  return spectrogram(with_gain([&mix](Block& block) { mix.sum.read(block); }, [gain](Sample) { return gain; }), clock);
}

std::string draw_png(const Drawing& drawing, const Canvas& canvas, Watch& watch,
                     const std::function<void(std::span<Rgb>)>& shade) {
  constexpr int kRun = 32;
  const int channels = drawing.coloured || shade || canvas.depth == Depth::kPacked ? 3 : 1;
  const int64_t pixel = int64_t{channels} * (canvas.depth == Depth::k16 ? 2 : 1);
  std::vector<uint8_t> samples(pixel * canvas.width * canvas.height);
  std::atomic<int> done = 0;
  parallel((canvas.width + kRun - 1) / kRun, [&](int run) {
    watch.stop_if_cancelled();
    std::vector<Rgb> column(canvas.height);
    for (int x = run * kRun; x < std::min(canvas.width, (run + 1) * kRun); ++x) {
      drawing.read(canvas.on_grid
                       ? drawing.grid.start(x)
                       : canvas.start + scale_down(canvas.end - canvas.start, 2 * x + 1, int64_t{2} * canvas.width),
                   column);
      if (shade) shade(column);
      for (int64_t y = 0; y < canvas.height; ++y)
        store(column[canvas.height - 1 - y], channels, canvas.depth, &samples[(y * canvas.width + x) * pixel]);
    }
    watch.progress("write", unit(1.0 * (done += kRun) / canvas.width));
  });
  return encode_png(samples, canvas.width, canvas.height, channels, canvas.depth == Depth::k16 ? 16 : 8);
}

}  // namespace sonoreel
