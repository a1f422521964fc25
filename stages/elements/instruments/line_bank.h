#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "stages/base/sound.h"
#include "stages/dsp/oscillators.h"
#include "stages/elements/instruments/waveform.h"

namespace sonoreel {

class SteadyBank;

// The state of every line at one sample. Between moments, everything moves in a straight line.
struct Moment {
  Sample at = 0;
  std::vector<float> left;
  std::vector<float> right;
  std::vector<double> speed;  // turns a sample; unused if the lines are steady

  // Only with frequency modulation:
  std::vector<double> modulator_speed;
  std::vector<float> index;
};

// Additive synthesis from a stream of moments. It picks the inverse FFT or the oscillators, keeps every partial
// below Nyquist, carries phase from moment to moment, and spreads the work over the cores.
class LineBank {
 public:
  struct Setup {
    std::vector<Phase> phases;               // of each line, at sample 0 if steady and otherwise at the first moment
    std::vector<double> steady_speeds = {};  // if the frequencies never move
    Waveform waveform = {{}};
    Waveform modulator = {};        // empty for none
    int longest_gap = kLongestRun;  // between moments
  };
  // Fills in the next moment, which comes after the last one. False when the sound is over; it must be silent by then.
  using Source = std::function<bool(Moment&)>;

  LineBank(Setup setup, Source source);
  ~LineBank();

  // Adds to the block. Blocks come in order. What lies before the first is followed, but not sounded.
  void render(Block& block);
  bool finished() const { return ended_ && grains_.empty(); }

 private:
  struct Knot {
    Moment moment;
    std::vector<Phase> phases;
    std::vector<Phase> modulator_phases;
  };

  // As much of a line's modulation as there is room for.
  struct Modulation {
    float index = 0;
    double deviation = 0;  // the most that it moves the fundamental, in turns a sample
    double fastest = 0;    // the speed of the modulator's highest partial
  };

  bool take_moment();
  void render_segment(const Knot& from, const Knot& to, Block& out) const;
  void render_grain(const Moment& before, const Moment& moment, const Moment& after, Block& grain) const;
  Modulation below_nyquist(const Moment& moment, int line, std::span<float> levels) const;

  Setup setup_;
  Source source_;
  std::unique_ptr<SteadyBank> steady_;
  std::deque<Knot> knots_;
  std::vector<Knot> spare_;
  int rendered_ = 0;  // how many of the knots have had their grain
  bool ended_ = false;
  std::deque<Block> grains_;  // made, and not yet wholly played
};

}  // namespace sonoreel
