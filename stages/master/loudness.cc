#include "stages/master/loudness.h"

#include <numeric>
#include <utility>

#include "stages/base/flow.h"

namespace sonoreel {
namespace {

double mean_of(const std::vector<double>& values) { return std::reduce(values.begin(), values.end()) / count(values); }

// The power of every window of some steps, but for those under -70 LUFS, and then those `depth` dB under the mean.
std::vector<double> gated(const std::vector<float>& powers, int steps, double depth) {
  std::vector<double> windows;
  for (auto first = powers.begin(); powers.end() - first >= steps; ++first) {
    if (const double power = std::reduce(first, first + steps, 0.0) / steps; power >= 1e-7) windows.push_back(power);
  }
  if (windows.empty()) return windows;
  std::erase_if(windows, [gate = mean_of(windows) * from_db(-2 * depth)](double power) { return power < gate; });
  return windows;
}

}  // namespace

double Loudness::most_over(double seconds) const {
  const int steps = nearest(seconds * kStepsPerSecond);
  double sum = 0;
  double most = 0;
  for (int i = 0; i < count(powers); ++i)
    most = std::max(most, sum += 1.0 * powers[i] - (i >= steps ? powers[i - steps] : 0));
  return 10 * std::log10(most / steps);
}

double Loudness::integrate(const std::vector<float>& powers) {
  const std::vector<double> moments = gated(powers, 4, 10);
  return moments.empty() ? -INFINITY : 10 * std::log10(mean_of(moments));
}

double Loudness::mean_over(const std::vector<Span>& spans, const Clock& clock) const {
  const auto step = [&](Sample at) {
    return std::min<ptrdiff_t>(at * kStepsPerSecond / clock.rate(), std::ssize(powers));
  };
  double sum = 0;
  double steps = 1e-9;
  for (const Span& span : spans) {
    sum += std::reduce(powers.begin() + step(span.start), powers.begin() + step(span.end), 0.0);
    steps += static_cast<double>(step(span.end) - step(span.start));
  }
  return 10 * std::log10(sum / steps);
}

LoudnessMeter::LoudnessMeter(int sample_rate) : step_(sample_rate / Loudness::kStepsPerSecond) {
  // The standard gives its two filters for 48 kHz. These are the analogue ones behind them, for any rate.
  const auto section = [&](double hz, double q, double high, double middle, double low) {
    const double k = std::tan(kPi * hz / sample_rate);
    const double a = 1 + k / q + k * k;
    return Section{{(high + middle * k / q + low * k * k) / a, 2 * (low * k * k - high) / a,
                    (high - middle * k / q + low * k * k) / a},
                   {2 * (k * k - 1) / a, (1 - k / q + k * k) / a}};
  };
  const double lift = from_db(3.999843853973347);
  shelf_ = section(1681.974450955533, 0.7071752369554196, lift, std::pow(lift, 0.4996667741545416), 1);
  low_cut_ = section(38.13547087602444, 0.5003270373238773, 1, 0, 0);
  low_cut_.forward = {1, -2, 1};
}

void LoudnessMeter::weigh(const Block& block, int offset, int size) {
  auto [in, shelved, out] = history_;
  std::array<double, 2> sums{};
  float peak = peak_;
  for (int n = offset; n < offset + size; ++n) {
    const Stereo sample = {block.channels[0][n], block.channels[1][n]};
    const Stereo lifted = shelf_.next(sample, in, shelved);
    const Stereo weighted = low_cut_.next(lifted, shelved, out);
    in = {sample, in[0]}, shelved = {lifted, shelved[0]}, out = {weighted, out[0]};
    for (int c = 0; c < 2; ++c) sums[c] += square(weighted[c]);
    peak = std::max(peak, std::max(std::abs(block.channels[0][n]), std::abs(block.channels[1][n])));
  }
  sum_ += sums[0] + sums[1];
  peak_ = peak;
  history_ = {in, shelved, out};
  // Left to decay, these would turn denormal and slow.
  for (Past& past : history_) {
    for (Stereo& sample : past) {
      for (double& value : sample) value = std::abs(value) < 1e-20 ? 0 : value;
    }
  }
}

void LoudnessMeter::close_step() {
  // The standard's offset makes a full-scale 997 Hz sine in both channels 0 LUFS.
  result_.powers.push_back(static_cast<float>(sum_ / step_ * from_db(2 * -0.691)));
  result_.peaks.push_back(std::exchange(peak_, 0));
  sum_ = filled_ = 0;
}

void LoudnessMeter::add(const Block& block) {
  for (int done = 0; done < block.size();) {
    const int size = std::min({block.size() - done, step_ - filled_, 1024});
    weigh(block, done, size);
    done += size;
    filled_ += size;
    if (filled_ == step_) close_step();
  }
  for (int c = 0; c < 2; ++c) peaks_.add(c, block.channels[c].data(), block.size());
}

Loudness LoudnessMeter::finish() {
  result_.integrated = Loudness::integrate(result_.powers);
  // The range is EBU Tech 3342's.
  if (std::vector<double> passages = gated(result_.powers, 30, 20); !passages.empty()) {
    std::ranges::sort(passages);
    const auto at = [&](double share) { return passages[nearest(share * (count(passages) - 1))]; };
    result_.range = 10 * std::log10(at(0.95) / at(0.1));
  }
  if (filled_ > 0) close_step();
  result_.true_peak = peaks_.finish();
  return std::move(result_);
}

Loudness measure_loudness(const SoundSource& source, const Clock& clock, const Watch& watch) {
  constexpr int kBlock = 1 << 17;
  LoudnessMeter meter(clock.rate());
  const Sample window = clock.samples(0.4);
  Flow<Block>(thread_budget() + 1)
      .in_parallel(source)
      .in_order([&](Block& block) {
        meter.add(block);
        for (Sample done = clock.length(); clock.length() < window && done < 2 * window; done += clock.length())
          meter.add(block);
      })
      .run([&](Block& block, int64_t index) {
        watch.stop_if_cancelled();
        return block.cover(index, kBlock, clock.length());
      });
  return meter.finish();
}

}  // namespace sonoreel
