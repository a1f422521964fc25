#pragma once

#include <optional>
#include <vector>

#include "stages/base/control.h"
#include "stages/base/sound.h"
#include "stages/dsp/tone_filter.h"

namespace sonoreel {

// Stretches of the film in which something must not sound.
class Rests {
 public:
  explicit Rests(int sample_rate) : ramp_(sample_rate / 100) {}

  // What sounds dies away over the `fade` before it; by default at once, but without a click.
  void add(Span span, Sample fade = 0) { spans_.push_back({span, std::max(fade, ramp_)}); }
  bool holds(Sample sample) const;
  // The start of the first rest after `sample`, or the end of time.
  Sample next(Sample sample) const;
  // Silences the rests exactly, fading out just before each and in just after.
  void apply(Block& block) const;

 private:
  struct Rest : Span {
    Sample fade;
  };

  Sample ramp_;
  std::vector<Rest> spans_;
};

// A layer's strip on the mixing desk: tone, gain, width, pan and a send to the reverb.
class Channel {
 public:
  static Keys keys();
  Channel(const Settings& settings, Signals& signals);

  bool sends() const { return !reverb_.is_fixed() || reverb_.at(0) > 0; }
  // Blocks come in order.
  // False if the block is silent.
  bool process(Block& block);
  // Adds this layer's share of a processed block to the reverb's input.
  void send(const Block& block, Block& bus) const;

 private:
  struct ToneControl {
    Control corner;
    ToneFilter filter;
    double octave = NAN;  // where the corner has got to; none while the filter is at rest
    double target = 0;

    void process(Block& block, int rate);
  };

  // How each output channel is made of the two inputs.
  using Matrix = std::array<float, 4>;
  Matrix matrix_at(Sample at) const;

  int rate_;
  std::vector<ToneControl> tone_;
  Control gain_;
  double trim_;
  Control pan_;
  Control width_;
  Control reverb_;
};

}  // namespace sonoreel
