#include "stages/base/sound.h"

#include <bit>
#include <cstring>

#include "stages/base/wide.h"

namespace sonoreel {

void Block::reset(Sample first, int size) {
  start = first;
  for (auto& channel : channels) {
    if (!channel.empty()) std::memset(channel.data(), 0, sizeof(float) * std::min(count(channel), size));
    channel.resize(size);
  }
}

SONOREEL_WIDE void Block::add(const Block& other, float gain) {
  const Sample first = std::max(start, other.start);
  const Sample size = std::min(end(), other.end()) - first;
  if (size <= 0) return;
  for (int c = 0; c < 2; ++c) {
    float* to = &channels[c][first - start];
    const float* from = &other.channels[c][first - other.start];
    for (Sample n = 0; n < size; ++n) to[n] += gain * from[n];
  }
}

SONOREEL_WIDE float Block::peak() const {
  // Magnitudes order as their bits do, and a maximum of integers vectorises.
  int32_t most = 0;
  for (const auto& channel : channels) {
    for (const float value : channel) most = std::max(most, std::bit_cast<int32_t>(value) & INT32_MAX);
  }
  return std::bit_cast<float>(most);
}

std::vector<float> Block::interleaved() const {
  std::vector<float> out(2 * channels[0].size());
  for (size_t n = 0; n < channels[0].size(); ++n) {
    out[2 * n] = channels[0][n];
    out[2 * n + 1] = channels[1][n];
  }
  return out;
}

// The left channel lies whole before the right. One more value at the very end makes all of it readable.
SoundSpool::SoundSpool(Sample length) : length_(length), spool_(Spool::create()) {
  const float silence = 0;
  spool_.write(2 * length, std::span(&silence, 1));
}

void SoundSpool::write(const Block& block) {
  audible_ = audible_ || block.peak() > kFaintest;
  const Sample first = std::max<Sample>(block.start, 0);
  const Sample size = std::min(block.end(), length_) - first;
  for (int c = 0; c < 2 && size > 0; ++c) {
    spool_.write(c * length_ + first, std::span(block.channels[c]).subspan(first - block.start, size));
  }
}

void SoundSpool::read(Block& block) const {
  const Sample first = std::max<Sample>(block.start, 0);
  const Sample size = std::min(block.end(), length_) - first;
  if (size < block.size()) block.reset(block.start, block.size());
  for (int c = 0; c < 2 && size > 0; ++c) {
    spool_.read(c * length_ + first, std::span(block.channels[c]).subspan(first - block.start, size));
  }
}

}  // namespace sonoreel
