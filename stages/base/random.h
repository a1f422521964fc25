#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace sonoreel {

// SplitMix64. Unlike <random>'s distributions it gives the same numbers with every standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // An independent stream, so that one more draw here does not change what is drawn there.
  Random fork(uint64_t label) const { return Random(Random(Random(state_).bits() ^ label).bits()); }
  Random fork(std::string_view label) const {
    Random stream = *this;
    for (const char letter : label) stream = stream.fork(static_cast<uint64_t>(static_cast<unsigned char>(letter)));
    return stream;
  }

  uint64_t bits() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + (high - low) * uniform(); }
  int below(int bound) { return static_cast<int>(bits() % static_cast<uint64_t>(bound)); }
  bool chance(double probability) { return uniform() < probability; }

  // An index, drawn in proportion to its weight.
  int pick(std::span<const double> weights) {
    double total = 0;
    for (const double weight : weights) total += weight;
    double rest = uniform() * total;
    int index = 0;
    while (index + 1 < static_cast<int>(weights.size()) && (rest -= weights[index]) >= 0) ++index;
    return index;
  }

 private:
  uint64_t state_;
};

}  // namespace sonoreel
