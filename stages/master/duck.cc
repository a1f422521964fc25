#include "stages/master/duck.h"

namespace sonoreel {
namespace {

using Series = std::vector<float>;

// Each value becomes the one within `reach` steps that `better` prefers.
template <class Better>
Series extreme_within(const Series& values, int reach, Better better) {
  Series result(values.size());
  for (int i = 0; i < count(values); ++i) {
    result[i] = *std::min_element(values.begin() + std::max(0, i - reach),
                                  values.begin() + std::min(count(values), i + reach + 1), better);
  }
  return result;
}

// Momentary loudness, in LUFS: the mean power of the 400 ms about each step.
Series momentary(const Series& powers) {
  Series result(powers.size());
  for (int i = 0; i < count(powers); ++i) {
    float sum = 1e-20F;
    for (int j = i - 1; j <= i + 2; ++j) sum += powers[std::clamp(j, 0, count(powers) - 1)] / 4;
    result[i] = 10 * std::log10(sum);
  }
  return result;
}

// Widening every dip and narrowing it again fills the pauses between them, which is what stops pumping. In dB.
Series eased(Series curve) {
  constexpr float kFall = 3;  // dB a step
  constexpr float kRise = 0.8F;
  constexpr int kHold = 3;  // steps either side
  constexpr int kLongestPause = 16;
  curve =
      extreme_within(extreme_within(curve, kHold + kLongestPause / 2, std::less()), kLongestPause / 2, std::greater());
  for (int i = 1; i < count(curve); ++i) curve[i] = std::min(curve[i], curve[i - 1] + kRise);
  for (int i = count(curve) - 2; i >= 0; --i) curve[i] = std::min(curve[i], curve[i + 1] + kFall);
  return curve;
}

// The level that the sound stays above, but for a `share` of the time, in the `seconds` about each step. Speech is left
// out.
Series kept_level(const Series& level, const std::vector<bool>& spoken, int seconds, double share) {
  constexpr int kStride = 5;
  const int reach = seconds * Loudness::kStepsPerSecond / 2;
  const int fewest = std::min(10, count(level) / 4);
  Series kept(level.size(), -INFINITY);
  Series around;
  for (int i = 0; i < count(level); i += kStride) {
    around.clear();
    for (int j = std::max(0, i - reach); j < std::min(count(level), i + reach); j += 2) {
      if (!spoken[j]) around.push_back(level[j]);
    }
    if (count(around) <= fewest) continue;
    const auto rank = around.begin() + static_cast<int>(share * count(around));
    std::ranges::nth_element(around, rank);
    std::fill_n(kept.begin() + i, std::min(kStride, count(level) - i), *rank);
  }
  return kept;
}

// By how much the sound usually swells or ebbs in a second, as waves do. A greater change is a blow, and no swell.
Series usual_swell(const Series& level, const std::vector<bool>& spoken, int seconds) {
  constexpr float kGreatestSwell = 12;  // dB
  Series changes(level.size());
  for (int i = 0; i < count(level); ++i) {
    const float change = std::abs(level[i] - level[std::max(0, i - Loudness::kStepsPerSecond)]);
    changes[i] = change <= kGreatestSwell ? change : 0;
  }
  return kept_level(changes, spoken, seconds, 0.5);
}

// For each step, from 0 to 1, how far the sound stands out from the ambience. That is what it keeps to for much of the
// half minute around; or, since a scene brings its own, for nearly all of some seconds that hold the step. Its own
// swell is allowed for.
Series standing_out(const Series& level, const std::vector<bool>& spoken) {
  constexpr int kScene = 8;  // seconds
  constexpr int kAround = 30;
  const Series usual = kept_level(level, spoken, kAround, 0.35);
  const Series swell = usual_swell(level, spoken, kAround);
  const Series steady =
      extreme_within(kept_level(level, spoken, kScene, 0.1), kScene * Loudness::kStepsPerSecond / 2, std::greater());
  Series shares(level.size());
  for (int i = 0; i < count(level); ++i)
    shares[i] = static_cast<float>(ramp(level[i] - std::max(usual[i], steady[i]) - std::max(swell[i], 0.F), 8, 13));
  return shares;
}

float value_at(const Series& series, double place) {
  const double inside = std::clamp(place, 0.0, count(series) - 1.0);
  const int whole = static_cast<int>(inside);
  return mix(series[whole], series[std::min(whole + 1, count(series) - 1)], static_cast<float>(inside - whole));
}

}  // namespace

Ducking Ducking::steady(double db) { return {{static_cast<float>(from_db(db))}, {0}}; }

Ducking duck_under(const Loudness& film, const std::vector<Span>& speech, const Loudness& score,
                   const DuckSettings& settings, const Clock& clock) {
  // Speech rises and falls within a phrase, so the score stays a little further under its loud syllables.
  constexpr double kMargin = 3;
  constexpr float kClearing = -6;  // dB, in the middle of the speech band
  const int steps = std::min(count(film.powers), count(score.powers));
  const Series level = momentary(film.powers);
  const Series syllables = extreme_within(level, 4, std::greater());
  const Series music = extreme_within(momentary(score.powers), 2, std::greater());
  const double threshold = std::max(film.integrated - 20, -65.0);
  std::vector<bool> spoken(level.size());
  for (int i = 0; i < count(level); ++i)
    spoken[i] = span_at(speech, clock.samples((i + 0.5) / Loudness::kStepsPerSecond)) != nullptr;
  const Series claims = settings.reason == DuckFor::kForeground
                            ? standing_out(level, spoken)
                            : Series(level.size(), settings.reason == DuckFor::kAny ? 1 : 0);

  Ducking ducking{Series(steps), Series(steps)};
  for (int i = 0; i < steps; ++i) {
    if (spoken[i]) ducking.clearing[i] = kClearing;
    if (level[i] < threshold - (spoken[i] ? 8 : 0)) continue;
    // A lull is protected too, but not the last of a word's decay.
    const double protect = std::max<double>(std::min<double>(level[i], syllables[i] - kMargin), syllables[i] - 10);
    ducking.gains[i] =
        (spoken[i] ? 1 : claims[i]) *
        static_cast<float>(std::min(0.0, protect - settings.depth - 0.5 - music[i] - settings.score_gain));
  }
  ducking = {eased(std::move(ducking.gains)), eased(std::move(ducking.clearing))};
  for (float& value : ducking.gains) value = static_cast<float>(from_db(value + settings.score_gain));
  for (float& value : ducking.clearing) value = static_cast<float>(1 - from_db(value));
  return ducking;
}

SoundSource with_ducking(SoundSource source, std::shared_ptr<const Ducking> ducking, int sample_rate) {
  return [source = std::move(source), ducking = std::move(ducking), sample_rate](Block& block) {
    // A state-variable band-pass, about three octaves wide, which has forgotten its start well within `lead`.
    constexpr double kCentre = 1500;
    constexpr double kWidth = 2;
    const double g = std::tan(kPi * kCentre / sample_rate);
    const int lead = sample_rate / 200;
    const double per_sample = 1.0 * Loudness::kStepsPerSecond / sample_rate;
    Block longer(block.start - lead, block.size() + lead);
    source(longer);
    std::array<std::array<double, 2>, 2> states{};
    for (int n = 0; n < longer.size(); ++n) {
      const double place = static_cast<double>(longer.start + n) * per_sample - 0.5;
      const float gain = value_at(ducking->gains, place);
      const float clearing = value_at(ducking->clearing, place);
      for (int c = 0; c < 2; ++c) {
        auto& [band_state, low_state] = states[c];
        const double in = longer.channels[c][n];
        const double band = (band_state + g * (in - low_state)) / (1 + g * (g + kWidth));
        band_state = 2 * band - band_state + 1e-20;
        low_state += 2 * g * band;
        if (n >= lead) block.channels[c][n - lead] = gain * static_cast<float>(in - clearing * kWidth * band);
      }
    }
  };
}

}  // namespace sonoreel
