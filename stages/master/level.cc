#include "stages/master/level.h"

#include <utility>

#include "stages/base/random.h"

namespace sonoreel {
namespace {

// The limiter holds a step down by about 0.7 of the decibels that its peak needs. That mostly spares a second trial.
double guess_gain(double lufs, double ceiling, const Loudness& before) {
  double gain = from_db(lufs - before.integrated);
  std::vector<float> powers(before.peaks.size());
  for (int round = 0; round < 3 && !powers.empty(); ++round) {
    for (size_t i = 0; i < powers.size(); ++i)
      powers[i] = static_cast<float>(before.powers[i] * square(gain) /
                                     std::pow(std::max(gain * before.peaks[i] / ceiling, 1.0), 2 * 0.7));
    if (const double miss = lufs - Loudness::integrate(powers); miss < 3) gain *= from_db(miss);
  }
  return gain;
}

}  // namespace

Levelled level_to(double lufs, double ceiling, const SoundSource& source, const Loudness& before, const Clock& clock,
                  const Watch& watch) {
  // Below this a mix is rounding error, and raising it would play noise.
  constexpr float kSilence = 1e-7F;
  // Past this much drive, a limiter only distorts.
  constexpr double kMostDrive = 40;
  Levelled result{{clock.rate(), 1, ceiling}, before};
  if (before.true_peak < kSilence) return result;
  const double most_gain = ceiling / before.true_peak * from_db(kMostDrive);

  // The meter's gate at -70 LUFS hides part or all of a very quiet mix.
  const bool trusted = before.integrated > -55;
  result.limiter.gain =
      std::min(trusted ? from_db(lufs - before.integrated) : 0.5 * ceiling / before.true_peak, most_gain);
  if (trusted && before.true_peak * result.limiter.gain <= ceiling) {
    result.loudness.integrated = lufs;
    result.loudness.true_peak *= static_cast<float>(result.limiter.gain);
    for (float& power : result.loudness.powers) power *= static_cast<float>(square(result.limiter.gain));
    return result;
  }

  result.limiter.gain = std::min(trusted ? guess_gain(lufs, ceiling, before) : result.limiter.gain, most_gain);
  // Limiting gives back less than each decibel put in, so the last two trials estimate how much less.
  double slope = 1;
  double last_gain = 0;
  for (int trial = 0;; ++trial) {
    const double last =
        std::exchange(result.loudness, measure_loudness(result.limiter.apply(source), clock, watch)).integrated;
    const double miss = lufs - result.loudness.integrated;

    const bool stuck = !std::isfinite(miss) || trial == 10 || (miss > 0 && result.limiter.gain >= most_gain);
    if (std::abs(miss) < 0.15 || stuck) return result;
    if (trial > 0)
      slope = std::clamp((result.loudness.integrated - last) / to_db(result.limiter.gain / last_gain), 0.15, 1.0);
    last_gain = result.limiter.gain;
    result.limiter.gain = std::min(last_gain * from_db(miss / slope), most_gain);
  }
}

SoundSource with_gain(SoundSource source, std::function<float(Sample)> gain) {
  return [source = std::move(source), gain = std::move(gain)](Block& block) {
    source(block);
    for (int n = 0; n < block.size(); ++n) {
      const float value = gain(block.start + n);
      for (auto& channel : block.channels) channel[n] *= value;
    }
  };
}

SoundSource with_fades(SoundSource source, Sample fade_in, Sample fade_out, Sample length) {
  const auto curve = [](Sample done, Sample span) {
    return done >= span ? 1 : square(std::sin(kPi / 2 * unit(Ratio{done, span}.value())));
  };
  const SoundSource faded = with_gain(source, [=](Sample at) {
    return at < 0 || at >= length ? 0 : static_cast<float>(curve(at, fade_in) * curve(length - 1 - at, fade_out));
  });
  return [=, source = std::move(source)](Block& block) {
    (block.start < fade_in || block.end() >= length - fade_out ? faded : source)(block);
  };
}

SoundSource sum_of(SoundSource a, SoundSource b) {
  return [a = std::move(a), b = std::move(b)](Block& block) {
    Block other(block.start, block.size());
    a(block);
    b(other);
    block.add(other);
  };
}

SoundSource with_dither(SoundSource source, uint64_t seed) {
  return [source = std::move(source), seed](Block& block) {
    source(block);
    for (int n = 0; n < block.size(); ++n) {
      Random random = Random(seed).fork(static_cast<uint64_t>(block.start + n));
      for (auto& channel : block.channels) {
        const auto noise = static_cast<float>((random.uniform() - random.uniform()) / 32768);
        channel[n] += channel[n] != 0 ? noise : 0;
      }
    }
  };
}

}  // namespace sonoreel
