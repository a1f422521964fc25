#include "stages/media/sound_steadier.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace sonoreel {
namespace {

constexpr double kWindow = 1;  // seconds either way
constexpr size_t kFewest = 4;
constexpr size_t kMost = 256;
// Less than the shortest packet that is likely to be lost, and more than any rounding.
constexpr double kLeastStep = 0.008;
constexpr double kRounding = 0.0015;
// A first timestamp is often off by a codec's priming.
constexpr double kPriming = 0.03;
// Drift that has come this far is not being followed, and is jumped.
constexpr double kMostDrift = 0.06;

// The median of the values within `reach` of `centre`, of which there is at least one.
double median_near(std::vector<double> values, double centre, double reach) {
  std::erase_if(values, [&](double value) { return std::abs(value - centre) > reach; });
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

}  // namespace

void SoundSteadier::add(std::optional<double> time, double length) {
  if (time) last_error_ = *time - run_;
  ahead_.push_back({run_, last_error_});
  run_ += length;
}

bool SoundSteadier::is_ready() const {
  return ahead_.size() >= kMost || (ahead_.size() >= kFewest && run_ - ahead_.front().run >= kWindow);
}

SoundSteadier::Verdict SoundSteadier::next(double stretch) {
  const auto errors_of = [](const std::deque<Frame>& frames) {
    std::vector<double> errors(frames.size());
    std::ranges::transform(frames, errors.begin(), &Frame::error);
    return errors;
  };
  const Frame frame = ahead_.front();
  const std::vector<double> future = errors_of(ahead_);
  const std::vector<double> past = started_ ? errors_of(behind_) : std::vector{frame.error};
  const auto [least, most] = std::ranges::minmax(future);
  const auto [least_past, most_past] = std::ranges::minmax(past);
  const double scatter = most_past - least_past;

  const bool gap = least > most_past + kLeastStep;
  const bool overlap = most < least_past - kLeastStep;
  // Far beyond jitter, a step that two frames agree on counts even if another soon undoes it.
  const bool leap = std::abs(frame.error - past.back()) > 0.25 + scatter && future.size() > 1 &&
                    std::abs(future[1] - frame.error) < kPriming;
  // Where the frames lie that follow this one without another step.
  const double level = !started_ || leap ? median_near(future, frame.error, kPriming + scatter)
                       : gap || overlap
                           ? median_near(future, gap ? least : most, kLeastStep + scatter)
                           : median_near(future, std::clamp(frame.error, least, most), kLeastStep + scatter);
  const double miss = level - stretch - jumped_;
  // One stray timestamp has no others near it.
  const bool agreed =
      2 * std::ranges::count_if(future, [&](double error) { return std::abs(error - level) < kPriming + scatter; }) >
      std::ssize(future);

  Verdict verdict;
  if (!started_ || gap || overlap || leap || (agreed && std::abs(miss) > kMostDrift + scatter)) {
    verdict.jump = miss;
    jumped_ += miss;
    // The scatter is still that of the frames behind, but about the new level.
    const double old_level = median_near(past, past.back(), INFINITY);
    for (Frame& old : behind_) old.error += level - old_level;
  } else if (agreed) {
    const double slack = kRounding + scatter / 2;
    verdict.drift = miss - std::clamp(miss, -slack, slack);
  }

  started_ = true;
  ahead_.pop_front();
  behind_.push_back(frame);
  while (behind_.size() > kMost || (behind_.size() > kFewest && frame.run - behind_.front().run > kWindow))
    behind_.pop_front();
  return verdict;
}

}  // namespace sonoreel
