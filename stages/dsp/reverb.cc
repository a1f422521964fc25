#include "stages/dsp/reverb.h"

#include <utility>

#include "stages/base/random.h"
#include "stages/base/wide.h"

namespace sonoreel {

void Reverb::Delay::write(const Run& run, int size) {
  const int before_wrap = std::min(size, count(ring_) - head_);
  std::copy_n(run.begin(), before_wrap, ring_.begin() + head_);
  std::copy_n(run.begin() + before_wrap, size - before_wrap, ring_.begin());
  head_ = (head_ + size) % count(ring_);
}

void Reverb::Delay::read(Run& run, int size, int earlier) const {
  const int tail = wrap(head_ - samples_ - earlier, count(ring_));
  const int before_wrap = std::min(size, count(ring_) - tail);
  std::copy_n(ring_.begin() + tail, before_wrap, run.begin());
  std::copy_n(ring_.begin(), size - before_wrap, run.begin() + before_wrap);
}

void Reverb::Delay::pass(Run& run, int size) {
  write(run, size);
  read(run, size, size);
}

Reverb::Reverb(const Room& room, int sample_rate) {
  Random random(7);  // part of the room's design, not of the take
  predelays_.fill(Delay(nearest(room.predelay * sample_rate)));
  double spread = 0.006 * sample_rate;
  for (auto& stage : diffusers_) {
    for (int i = 0; i < kLines; ++i) stage[i * 3 % kLines] = Delay(nearest(spread * (i + random.uniform()) / kLines));
    spread *= 2;
  }
  double kept = 0;
  for (int i = 0; i < kLines; ++i) {
    const double seconds = 0.067 * std::exp2((i + random.between(0, 0.6)) / 6.5);
    loops_[i] = Delay(nearest(seconds * sample_rate));
    decays_[i] = static_cast<float>(from_db(-60 * seconds / room.seconds));
    kept += square(decays_[i]) / kLines;
    // The one-pole low-pass whose loss at 5 kHz shortens the decay there by up to five times.
    const double power = square(from_db(-60 * seconds / room.seconds * 4 * room.damping));
    const double b = (1 - power * std::cos(kTurn * 5000 / sample_rate)) / std::max(1 - power, 1e-9);
    poles_[i] = static_cast<float>(b - std::sqrt(b * b - 1));
  }
  level_ = static_cast<float>(std::sqrt(1 - kept));
}

void Reverb::mix_lines(Runs& runs, int size) {
  const auto scale = static_cast<float>(1 / std::sqrt(kLines));
  for (int n = 0; n < size; ++n) {
    float x[kLines];
    for (int i = 0; i < kLines; ++i) x[i] = runs[i][n] * scale;
    const auto butterfly = [&x](int a, int b) { x[b] = std::exchange(x[a], x[a] + x[b]) - x[b]; };
    butterfly(0, 1), butterfly(2, 3), butterfly(4, 5), butterfly(6, 7);
    butterfly(0, 2), butterfly(1, 3), butterfly(4, 6), butterfly(5, 7);
    butterfly(0, 4), butterfly(1, 5), butterfly(2, 6), butterfly(3, 7);
    // One sign is flipped, since the plain matrix would undo itself at the next stage.
    x[5] = -x[5];
    for (int i = 0; i < kLines; ++i) runs[i][n] = x[i];
  }
}

SONOREEL_WIDE void Reverb::process_run(float* left, float* right, int size) {
  Runs fresh;
  std::copy_n(left, size, fresh[0].begin());
  std::copy_n(right, size, fresh[1].begin());
  for (int c = 0; c < 2; ++c) predelays_[c].pass(fresh[c], size);
  for (int i = 2; i < kLines; ++i) fresh[i] = fresh[i % 2];
  for (auto& stage : diffusers_) {
    for (int i = 0; i < kLines; ++i) stage[i].pass(fresh[i], size);
    mix_lines(fresh, size);
  }

  Runs loop;
  for (int i = 0; i < kLines; ++i) loops_[i].read(loop[i], size);
  auto damped = damped_;
  for (int n = 0; n < size; ++n) {
    for (int i = 0; i < kLines; ++i) loop[i][n] = damped[i] = (1 - poles_[i]) * loop[i][n] + poles_[i] * damped[i];
  }
  damped_ = damped;
  for (int i = 0; i < kLines; ++i) {
    for (int n = 0; n < size; ++n) {
      const float value = loop[i][n] * decays_[i] + fresh[i][n];
      loop[i][n] = std::abs(value) < 1e-15F ? 0 : value;  // never denormal
    }
    if (std::abs(damped_[i]) < 1e-15F) damped_[i] = 0;
  }
  for (int n = 0; n < size; ++n) {
    left[n] = level_ * loop[0][n];
    right[n] = level_ * loop[3][n];
  }
  mix_lines(loop, size);
  for (int i = 0; i < kLines; ++i) loops_[i].write(loop[i], size);
}

void Reverb::process(Block& block, int offset, int size) {
  for (int n = offset; n < offset + size; n += kRun)
    process_run(block.left() + n, block.right() + n, std::min(kRun, offset + size - n));
}

}  // namespace sonoreel
