#pragma once

#include <vector>

#include "stages/base/sound.h"
#include "stages/base/watch.h"
#include "stages/dsp/peak_meter.h"
#include "stages/media/sound_file.h"

namespace sonoreel {

// A sound's levels by ITU-R BS.1770. Silence, and what the gate takes for it, is minus infinity.
struct Loudness {
  static constexpr int kStepsPerSecond = 10;

  double integrated = -INFINITY;  // LUFS
  double range = 0;               // LU
  float true_peak = 0;            // as a gain
  std::vector<float> powers;      // K-weighted, for each step; 1 is 0 LUFS
  std::vector<float> peaks;       // of each step's samples

  // The loudest that any stretch of this length is, in LUFS.
  double most_over(double seconds) const;
  // What `integrated` comes to for these powers.
  static double integrate(const std::vector<float>& powers);
  // Over some spans, with no gate.
  double mean_over(const std::vector<Span>& spans, const Clock& clock) const;
  Levels levels() const {
    return {integrated, std::isfinite(integrated) ? range : integrated, to_db(true_peak), most_over(0.4), most_over(3)};
  }
};

class LoudnessMeter {
 public:
  explicit LoudnessMeter(int sample_rate);

  // Blocks come in order.
  void add(const Block& block);
  Loudness finish();

 private:
  using Stereo = std::array<double, 2>;
  using Past = std::array<Stereo, 2>;  // the last sample, and the one before

  // A biquad, in the form whose loop is shortest.
  struct Section {
    std::array<double, 3> forward;
    std::array<double, 2> back;

    Stereo next(const Stereo& now, const Past& in, const Past& out) const {
      Stereo result;
      for (int c = 0; c < 2; ++c)
        result[c] = forward[0] * now[c] + forward[1] * in[0][c] + forward[2] * in[1][c] - back[1] * out[1][c] -
                    back[0] * out[0][c];
      return result;
    }
  };

  void weigh(const Block& block, int offset, int size);
  void close_step();

  Section shelf_;
  Section low_cut_;
  std::array<Past, 3> history_{};  // before, between and after them
  int step_;
  int filled_ = 0;
  double sum_ = 0;
  float peak_ = 0;
  PeakMeter peaks_;
  Loudness result_;
};

// A sound shorter than the standard's 400 ms window is measured as if it repeated.
Loudness measure_loudness(const SoundSource& source, const Clock& clock, const Watch& watch);

}  // namespace sonoreel
