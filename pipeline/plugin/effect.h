#pragma once

#include <array>
#include <optional>
#include <vector>

#include "stages/dsp/oscillators.h"
#include "stages/elements/instruments/statson_core.h"

namespace sonoreel {

// Each of summaries() for one image.
using ImageStatistics = std::array<float, 16>;

// StatSon on a live signal. Once it is made it neither allocates nor locks, and its sound does not depend on how the
// signal is cut into blocks.
class StatSonEffect {
 public:
  // In the order of their ports, which statson.ttl describes.
  enum Knob {
    kAmount,
    kPitchMap,
    kRange,
    kSigned,
    kAbsolute,
    kRounding,
    kKey,
    kMode,
    kDegree,
    kKeyMap,
    kChordMap,
    kOutOfRange,
    kFollowLevel,
    kGlide,
    kGain,
    kKnobs
  };
  using Knobs = std::array<float, kKnobs>;

  explicit StatSonEffect(int sample_rate);

  // In samples: from the middle of what it listens to, to the middle of the hop that answers.
  int latency() const { return (core_.span() + core_.hop()) / 2; }
  void show(const std::optional<ImageStatistics>& image) { image_ = image; }
  void reset();
  // `in` may be `out`.
  void process(const Knobs& knobs, const float* in, float* out, uint32_t samples);

 private:
  void decide(const Knobs& knobs);

  int rate_;
  StatSonCore core_;
  std::optional<ImageStatistics> image_;
  std::vector<float> heard_;  // the last span of the input, whose last hop is being filled
  int filled_ = 0;
  bool has_decided_ = false;
  Phase phase_ = 0;
  Slope level_;
  std::array<double, 2> speeds_{};  // before and after the smoothing
};

}  // namespace sonoreel
