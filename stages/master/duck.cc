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

}  // namespace

Series ducking_curve(const Loudness& film, const Loudness& score, double score_gain, double depth) {
  constexpr float kFall = 3;  // dB a step
  constexpr float kRise = 0.8F;
  constexpr int kHold = 3;  // steps either side
  constexpr int kLongestPause = 16;
  // Speech rises and falls within a phrase, so the score stays a little further under its loud syllables.
  constexpr double kMargin = 3;

  const int steps = std::min(count(film.powers), count(score.powers));
  const Series level = momentary(film.powers);
  const Series syllables = extreme_within(level, 4, std::greater());
  const Series music = extreme_within(momentary(score.powers), 2, std::greater());
  const double threshold = std::max(film.integrated - 20, -65.0);
  Series curve(steps);
  for (int i = 0; i < steps; ++i) {
    if (level[i] < threshold) continue;
    // A lull is protected too, but not the last of a word's decay.
    const double protect = std::max<double>(std::min<double>(level[i], syllables[i] - kMargin), syllables[i] - 10);
    curve[i] = static_cast<float>(std::min(0.0, protect - depth - 0.5 - music[i] - score_gain));
  }
  // Widening every dip and narrowing it again fills the pauses between them, which is what stops pumping.
  curve =
      extreme_within(extreme_within(curve, kHold + kLongestPause / 2, std::less()), kLongestPause / 2, std::greater());
  for (int i = 1; i < steps; ++i) curve[i] = std::min(curve[i], curve[i - 1] + kRise);
  for (int i = steps - 2; i >= 0; --i) curve[i] = std::min(curve[i], curve[i + 1] + kFall);
  return curve;
}

}  // namespace sonoreel
