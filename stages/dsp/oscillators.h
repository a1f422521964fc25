#pragma once

#include <span>

#include "stages/base/sound.h"
#include "stages/dsp/phase.h"

// Vector oscillators for lines that glide, are modulated, or are too few or too brief for an FFT to pay.
// They hold no state: each call is told the phase at its first sample, so calls may run in any order.
namespace sonoreel {

// A value that moves in a straight line over one call, and arrives on the sample after its last.
struct Slope {
  float from = 0;
  float to = 0;
};

// A cosine whose frequency moves in a straight line.
struct Sweep {
  Phase phase = 0;
  double from = 0;  // turns a sample
  double to = 0;

  Phase phase_after(int samples) const { return phase + to_phase((from + to) / 2 * samples); }
  // The same sweep, `rank` times as fast and turned by `offset`.
  Sweep harmonic(int rank, Phase offset) const { return {phase * rank + offset, from * rank, to * rank}; }
};

struct Tone {
  Sweep sweep;
  Slope left;
  Slope right;
  Slope depth = {};  // phase deviation, in turns, for a modulator at full scale
};

// One cosine of a modulating wave.
struct Modulator {
  Sweep sweep;
  Slope level = {1, 1};
};

constexpr int kLongestRun = 1024;

// Adds the tones to `size` samples of `out` from `offset`; `size` is at most kLongestRun.
void add_tones(std::span<const Tone> tones, Block& out, int offset, int size);

// The same with phase modulation. Tones come in voices of `tones_per_voice`, and each voice has its own equal share
// of the modulators.
void add_modulated_tones(std::span<const Tone> tones, int tones_per_voice, std::span<const Modulator> modulators,
                         Block& out, int offset, int size);

}  // namespace sonoreel
