#include "tests/support/measures.h"

#include <bit>
#include <complex>

namespace sonoreel::test {
namespace {

using Complex = std::complex<double>;

// The tenth power of a sine: a main lobe of six bins either side, and next to nothing beyond ten.
double window(size_t n, size_t size) {
  return std::pow(std::sin(kPi * (static_cast<double>(n) + 0.5) / static_cast<double>(size)), 10);
}

std::vector<Complex> transform(std::vector<Complex> values) {
  if (values.size() == 1) return values;
  const size_t half = values.size() / 2;
  std::array<std::vector<Complex>, 2> parts;
  for (size_t i = 0; i < values.size(); ++i) parts[i % 2].push_back(values[i]);
  for (auto& each : parts) each = transform(each);
  for (size_t k = 0; k < half; ++k) {
    const Complex turned = std::polar(1.0, -kPi * static_cast<double>(k) / static_cast<double>(half)) * parts[1][k];
    values[k] = parts[0][k] + turned;
    values[k + half] = parts[0][k] - turned;
  }
  return values;
}

std::vector<double> powers(Samples samples) {
  std::vector<Complex> values(std::bit_floor(samples.size()));
  for (size_t n = 0; n < values.size(); ++n) values[n] = samples[n] * window(n, values.size());
  values = transform(values);
  std::vector<double> result(values.size() / 2);
  for (size_t k = 0; k < result.size(); ++k) result[k] = std::norm(values[k]);
  return result;
}

}  // namespace

Samples part(const Block& sound, double from, double to, int channel) {
  const int first = nearest(from * kRate);
  return Samples(sound.channels[channel]).subspan(first, std::min(nearest(to * kRate), sound.size()) - first);
}

double rms(Samples samples) {
  double sum = 0;
  for (const double value : samples) sum += value * value;
  return std::sqrt(sum / count(samples));
}

double amplitude_at(Samples samples, double hz, int rate) {
  Complex sum;
  double weights = 0;
  for (size_t n = 0; n < samples.size(); ++n) {
    const double weight = window(n, samples.size());
    sum += weight * samples[n] * std::polar(1.0, kTurn * hz * static_cast<double>(n) / rate);
    weights += weight;
  }
  return 2 * std::abs(sum) / weights;
}

double strongest_hz(Samples samples, double low, double high) {
  const std::vector<double> power = powers(samples);
  const double bin = kRate / 2.0 / count(power);
  const auto peak =
      std::max_element(power.begin() + std::max(1, nearest(low / bin)), power.begin() + nearest(high / bin));
  const double before = std::log(peak[-1]), at = std::log(peak[0]), after = std::log(peak[1]);
  return bin * (static_cast<double>(peak - power.begin()) + 0.5 * (before - after) / (before - 2 * at + after));
}

double rest_db(Samples samples, const std::vector<double>& frequencies) {
  std::vector<double> power = powers(samples);
  const auto total = [&] {
    double sum = 1e-300;
    for (const double value : power) sum += value;
    return sum;
  };
  const double whole = total();
  for (const double hz : frequencies) {
    const int centre = nearest(hz * 2 * count(power) / kRate);
    for (int k = std::max(0, centre - 12); k < std::min(count(power), centre + 13); ++k) power[k] = 0;
  }
  return 10 * std::log10(total() / whole);
}

double inharmonic_db(Samples samples, double fundamental) {
  std::vector<double> frequencies;
  for (int rank = 0; rank * fundamental < kRate / 2.0; ++rank) frequencies.push_back(rank * fundamental);
  return rest_db(samples, frequencies);
}

double signal_to_error_db(const std::vector<double>& reference, Samples samples) {
  double signal = 0;
  double error = 1e-300;
  for (size_t n = 0; n < reference.size(); ++n) {
    signal += square(reference[n]);
    error += square(reference[n] - samples[n]);
  }
  return 10 * std::log10(signal / error);
}

double largest_step(Samples samples) {
  double most = 0;
  for (size_t n = 1; n < samples.size(); ++n) most = std::max<double>(most, std::abs(samples[n] - samples[n - 1]));
  return most;
}

std::vector<double> rises(Samples samples, double window_seconds) {
  const int reach = nearest(window_seconds * kRate / 2);
  std::vector<double> sums = {0};
  for (const double value : samples) sums.push_back(sums.back() + value * value);
  std::vector<double> levels(samples.size());
  for (int n = 0; n < count(levels); ++n)
    levels[n] = sums[std::min(n + reach, count(samples))] - sums[std::max(n - reach, 0)];
  const double most = std::ranges::max(levels);
  std::vector<double> times;
  bool high = false;
  for (int n = 0; n < count(levels); ++n) {
    if (!high && levels[n] > most / 4) times.push_back(1.0 * n / kRate);
    high = levels[n] > most / (high ? 16 : 4);
  }
  return times;
}

}  // namespace sonoreel::test
