#include "pipeline/preview/early_sound.h"

#include "pipeline/jobs/master.h"
#include "stages/base/numbers.h"

namespace sonoreel {

EarlySound::EarlySound(std::vector<Layer> layers, Production& production, Sample from)
    : layers_(std::move(layers)),
      production_(production),
      margin_(production.clock().samples(production.output().original == Original::kDuck ? 2.5 : 0.3)),
      first_(from),
      graph_(layers_, production.ensemble(), false,
             std::max<Sample>(0, from - std::max(margin_, SoundGraph::lead_in(production.ensemble())))),
      measured_(graph_.position()) {
  const Sample step = production.clock().rate() / Loudness::kStepsPerSecond;
  graph_.mix().loudness.powers.resize((production.clock().length() + step - 1) / step);
  measured_ = measured_ / step * step;
}

bool EarlySound::reaches(Sample from) const {
  return from >= first_ && from <= graph_.position() + SoundGraph::lead_in(production_.ensemble());
}

// Fills in the powers of what has been played since the last time.
void EarlySound::measure(const Watch& watch) {
  const int rate = production_.clock().rate();
  const Sample step = rate / Loudness::kStepsPerSecond;
  const Sample length = (graph_.position() - measured_) / step * step;
  if (length <= 0) return;
  const SoundSource fresh = [&](Block& block) {
    block.start += measured_;
    graph_.mix().sum.read(block);
    block.start -= measured_;
  };
  const std::vector<float> powers = measure_loudness(fresh, Clock(rate, {0}, length), watch).powers;
  std::copy_n(powers.begin(), length / step, &graph_.mix().loudness.powers[measured_ / step]);
  measured_ += length;
}

// The rest of the film is taken to be as much louder or softer as its intensity says.
std::optional<double> EarlySound::estimate() const {
  constexpr double kDbForAllIntensity = 12;
  const Take* music = production_.plan().plays_composed_music ? &production_.ensemble().take() : nullptr;
  const std::vector<float>& powers = graph_.mix().loudness.powers;
  const Sample step = production_.clock().rate() / Loudness::kStepsPerSecond;
  double heard = 0;
  double expected = 0;
  double everywhere = 0;
  double steps = 0;
  for (int i = 0; i < count(powers); ++i) {
    const double intensity = music != nullptr ? music->intensity_at(i * step) : 1;
    const double power = from_db(2 * kDbForAllIntensity * intensity);
    if (intensity > 0) everywhere += power, ++steps;
    if (powers[i] > 1e-7F) heard += powers[i], expected += power;
  }
  if (heard == 0) return {};
  return to_db(heard / expected * (steps > 0 ? everywhere / steps : 1)) / 2;
}

Block EarlySound::read(Span span, std::optional<double>& loudness, Watch& watch) {
  graph_.play_until(span.end + margin_, watch);
  measure(watch);
  // The styles' mixes lie about here, and a last chord's tail must not be taken for the whole.
  constexpr double kUsual = -22;
  if (const auto found = loudness ? loudness : estimate(); found > kUsual - 25) loudness = found;
  graph_.mix().loudness.integrated = loudness.value_or(kUsual);
  Block block(span.start, static_cast<int>(span.length()));
  Master(graph_.mix(), production_, watch, true).deliver(false, [&](const FinishedSound& sound) {
    return sound.source(block), 0.F;
  });
  return block;
}

}  // namespace sonoreel
