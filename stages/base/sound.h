#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "stages/base/clock.h"
#include "stages/base/numbers.h"
#include "stages/base/spool.h"

namespace sonoreel {

// A stretch of stereo sound that knows where it lies in the film.
struct Block {
  Sample start = 0;
  std::array<std::vector<float>, 2> channels;

  Block() = default;
  Block(Sample first, int size) { reset(first, size); }

  // Moves the block and silences it.
  void reset(Sample first, int size);

  // Becomes block `index` of a sound cut into blocks of `size`. False past the sound's end.
  bool cover(int64_t index, int size, Sample length) {
    reset(index * size, static_cast<int>(std::clamp<Sample>(length - index * size, 0, size)));
    return start < length;
  }

  int size() const { return count(channels[0]); }
  Sample end() const { return start + size(); }
  float* left() { return channels[0].data(); }
  float* right() { return channels[1].data(); }

  // Adds the part of `other` that overlaps this block.
  void add(const Block& other, float gain = 1);
  float peak() const;
  std::vector<float> interleaved() const;
};

// Fills a block, at the place and size it already has, with part of a sound; silence outside the sound.
// Any thread may call one, in any order.
using SoundSource = std::function<void(Block&)>;

// Constant-power gains for a position from -1 (left) to 1 (right).
// The quarter sine is a polynomial, good to 1e-6, so that a loop over many lines vectorises.
inline std::array<float, 2> pan_gains(float pan) {
  const auto sine = [](float x) {
    return x * (1.570791F + x * x * (-0.6458928F + x * x * (0.0794343F - x * x * 0.0043331F)));
  };
  return {sine((1 - pan) / 2), sine((1 + pan) / 2)};
}

// A whole stereo sound on disk.
class SoundSpool {
 public:
  static constexpr float kFaintest = 1e-4F;

  explicit SoundSpool(Sample length);

  Sample length() const { return length_; }
  // Whether anything written has passed kFaintest, which is -80 dB.
  bool is_audible() const { return audible_; }
  // Both keep to the sound's own span. What was never written is silent.
  void write(const Block& block);
  void read(Block& block) const;
  // Valid while the spool is.
  SoundSource source() const {
    return [this](Block& block) { read(block); };
  }

 private:
  Sample length_;
  bool audible_ = false;
  Spool spool_;
};

}  // namespace sonoreel
