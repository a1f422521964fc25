#include "stages/master/limiter.h"

#include "stages/dsp/kernels.h"

namespace sonoreel {
namespace {

// In cells of kPeakCell samples.
struct Timing {
  int smoothing;  // either side
  int hold;       // longer than half a period of the bass, which the gain must not follow
  int attack;     // to fall all the way to silence
  int release;

  explicit Timing(int rate)
      : smoothing(rate / kPeakCell / 500),
        hold(rate / kPeakCell / 80),
        attack(rate / kPeakCell / 50),
        release(rate / kPeakCell / 4) {}
  int behind() const { return release + hold + 2 * smoothing + 3; }
  int ahead() const { return attack + 2 * smoothing + 3; }
};

// From each cell's peak to the gain at its first sample.
std::vector<float> gains_for(const std::vector<float>& peaks, float threshold, const Timing& timing) {
  const int cells = count(peaks);
  std::vector<float> floor(cells, 1);
  for (int i = 0; i < cells; ++i) {
    if (peaks[i] <= threshold) continue;
    // Wide enough that the smoothing below cannot lift the gain over this cell.
    const int last = std::min(cells - 1, i + 1 + timing.smoothing + timing.hold);
    for (int j = std::max(0, i - timing.smoothing); j <= last; ++j) floor[j] = std::min(floor[j], threshold / peaks[i]);
  }
  for (int i = 1; i < cells; ++i)
    floor[i] = std::min(floor[i], floor[i - 1] + 1.F / static_cast<float>(timing.release));
  for (int i = cells - 2; i >= 0; --i)
    floor[i] = std::min(floor[i], floor[i + 1] + 1.F / static_cast<float>(timing.attack));
  std::vector<float> gains(cells, 1);
  for (int i = timing.smoothing; i < cells - timing.smoothing; ++i) {
    float loss = 0;
    for (int j = -timing.smoothing; j <= timing.smoothing; ++j) loss += 1 - floor[i + j];
    gains[i] -= loss / static_cast<float>(2 * timing.smoothing + 1);
  }
  return gains;
}

}  // namespace

SoundSource Limiter::apply(SoundSource guide, SoundSource signal) const {
  return [limiter = *this, guide = std::move(guide), signal = std::move(signal)](Block& block) {
    const Timing timing(limiter.sample_rate);
    const Sample first = (block.start / kPeakCell - timing.behind()) * kPeakCell;
    const auto cells = static_cast<int>((block.end() - first) / kPeakCell) + timing.ahead();
    Block around(first - kPeakMargin, cells * kPeakCell + 2 * kPeakMargin);
    guide(around);
    block.reset(block.start, block.size());
    if (signal) {
      signal(block);
    } else {
      block.add(around);
    }

    const auto threshold = static_cast<float>(limiter.ceiling / limiter.gain);
    std::vector<float> peaks(cells);
    for (const auto& channel : around.channels) raise_to_true_peaks(&channel[kPeakMargin], threshold, peaks);
    const bool limits = std::ranges::any_of(peaks, [&](float peak) { return peak > threshold; });
    const std::vector<float> gains = limits ? gains_for(peaks, threshold, timing) : std::vector<float>();
    const auto makeup = static_cast<float>(limiter.gain);
    const auto offset = static_cast<int>(block.start - first);
    for (auto& channel : block.channels) {
      for (float& value : channel) value *= makeup;
      for (int n = 0; n < block.size() && limits; ++n) {
        const int cell = (offset + n) / kPeakCell;
        channel[n] *= mix(gains[cell], gains[cell + 1], static_cast<float>((offset + n) % kPeakCell) / kPeakCell);
      }
    }
  };
}

}  // namespace sonoreel
