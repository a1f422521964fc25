#include "stages/master/loudness.h"

#include <ebur128.h>

#include <numeric>

#include "stages/base/flow.h"
#include "stages/dsp/peak_meter.h"

namespace sonoreel {

double Loudness::most_over(double seconds) const {
  const int steps = nearest(seconds * kStepsPerSecond);
  double sum = 0;
  double most = 0;
  for (int i = 0; i < count(powers); ++i)
    most = std::max(most, sum += 1.0 * powers[i] - (i >= steps ? powers[i - steps] : 0));
  return 10 * std::log10(most / steps);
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

struct LoudnessMeter::State {
  struct Destroy {
    void operator()(ebur128_state* old) const { ebur128_destroy(&old); }
  };

  std::unique_ptr<ebur128_state, Destroy> meter;
  int step;
  int filled = 0;
  PeakMeter peaks;
  Loudness result;

  void close_step() {
    double lufs = 0;
    ebur128_loudness_window(meter.get(), 1000 / Loudness::kStepsPerSecond, &lufs);
    result.powers.push_back(static_cast<float>(std::pow(10, lufs / 10)));
    filled = 0;
  }
};

LoudnessMeter::LoudnessMeter(int sample_rate) : state_(std::make_unique<State>()) {
  state_->meter.reset(ebur128_init(2, sample_rate, EBUR128_MODE_I | EBUR128_MODE_LRA));
  if (!state_->meter) throw std::bad_alloc();
  state_->step = sample_rate / Loudness::kStepsPerSecond;
}

LoudnessMeter::~LoudnessMeter() = default;

void LoudnessMeter::add(const Block& block) {
  const std::vector<float> samples = block.interleaved();
  for (ptrdiff_t done = 0; done < block.size();) {
    const int size = std::min(static_cast<int>(block.size() - done), state_->step - state_->filled);
    ebur128_add_frames_float(state_->meter.get(), &samples[2 * done], size);
    done += size;
    if ((state_->filled += size) == state_->step) state_->close_step();
  }
  for (int c = 0; c < 2; ++c) state_->peaks.add(c, block.channels[c].data(), block.size());
}

Loudness LoudnessMeter::finish() {
  if (state_->filled > 0) state_->close_step();
  ebur128_loudness_global(state_->meter.get(), &state_->result.integrated);
  ebur128_loudness_range(state_->meter.get(), &state_->result.range);
  state_->result.true_peak = state_->peaks.finish();
  return std::move(state_->result);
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
