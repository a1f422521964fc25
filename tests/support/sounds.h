#pragma once

#include "stages/base/random.h"
#include "stages/dsp/peak_meter.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

inline SoundSource source_of(const Block& sound) {
  return [&sound](Block& block) {
    block.reset(block.start, block.size());
    block.add(sound);
  };
}

inline Block rendered(const SoundSource& source, int size, int piece) {
  Block whole(0, size);
  Block block;
  for (int64_t index = 0; block.cover(index, piece, size); ++index) {
    source(block);
    whole.add(block);
  }
  return whole;
}

// A tone with bursts of noise far above it.
inline Block spiky(double seconds, double level) {
  Random random(1);
  Block sound(0, nearest(seconds * kRate));
  for (int n = 0; n < sound.size(); ++n) {
    for (auto& channel : sound.channels)
      channel[n] =
          static_cast<float>(level * (0.1 * std::sin(n * 0.1) + (n % 30000 / 40 == 100 ? random.between(-2, 2) : 0)));
  }
  return sound;
}

}  // namespace sonoreel::test
