#include "stages/look/likeness.h"

#include <numeric>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// Tiles that are nearly equal share their rank, so that noise cannot shuffle a flat picture.
Likeness::Ranks ranks_of(const Tiles& tiles) {
  Tiles sorted = tiles;
  std::ranges::sort(sorted);
  const float sharpness =
      1 / (24 + 0.06F * static_cast<float>(sorted[Likeness::kTiles * 5 / 8] - sorted[Likeness::kTiles / 8]));
  std::array<float, Likeness::kTiles> above{};
  for (const int16_t other : tiles) {
    for (int i = 0; i < Likeness::kTiles; ++i)
      above[i] += std::min(std::max(static_cast<float>(tiles[i] - other) * sharpness, -1.F), 1.F);
  }
  Likeness::Ranks ranks{};
  for (int i = 0; i < Likeness::kTiles; ++i) ranks[i] = static_cast<uint8_t>(128.5F + 4 * above[i]);
  return ranks;
}

// Movement is smooth from frame to frame and grain is not, so the calmer frames' second differences measure the grain.
float noise_of(const std::vector<Tiles>& frames) {
  constexpr float kCompression = Likeness::kTiles * 12;
  std::vector<float> powers = {0};
  for (size_t frame = 2; frame < frames.size(); ++frame) {
    float& power = powers.emplace_back();
    for (int i = 0; i < Likeness::kTiles; ++i)
      power += square(static_cast<float>(frames[frame][i] - 2 * frames[frame - 1][i] + frames[frame - 2][i]));
  }
  const auto calm = powers.begin() + count(powers) / 4;
  std::ranges::nth_element(powers, calm);
  return kCompression + 1.5F * *calm;
}

Clock stretched(const Clock& clock, int sample_rate, double stretch) {
  const auto moved = [factor = stretch * sample_rate / clock.rate()](Sample at) {
    return std::llround(static_cast<double>(at) * factor);
  };
  std::vector<Sample> starts(clock.frames());
  for (int frame = 0; frame < clock.frames(); ++frame) starts[frame] = moved(clock.start(frame));
  return {sample_rate, std::move(starts), std::max<Sample>(1, moved(clock.length()))};
}

// A frame that is held counts as several, so that a match can be placed, and an edit found, within it.
Clock subdivided(const Clock& clock) {
  const Sample longest = clock.rate() / 23;
  std::vector<Sample> starts;
  for (int frame = 0; frame < clock.frames(); ++frame) {
    const Sample length = clock.start(frame + 1) - clock.start(frame);
    const Sample parts = length / longest + 1;
    for (Sample part = 0; part < parts; ++part) starts.push_back(clock.start(frame) + length * part / parts);
  }
  return {clock.rate(), std::move(starts), clock.length()};
}

}  // namespace

Likeness::Likeness(const Signature& signature, int sample_rate, double stretch)
    : shown_(stretched(signature.clock, sample_rate, stretch)),
      clock_(subdivided(shown_)),
      noise_(noise_of(signature.frames)) {
  ranks_.resize(clock_.frames());
  changes_.resize(clock_.frames());
  const auto tiles_at = [&](Sample at) -> const Tiles& { return signature.frames[shown_.frame_at(at)]; };
  for (int frame = 0; frame < clock_.frames(); ++frame) {
    const Tiles& now = tiles_at(middle(frame));
    const bool is_held = frame > 0 && &now == &tiles_at(middle(frame - 1));
    ranks_[frame] = is_held ? ranks_[frame - 1] : ranks_of(now);
    const Tiles& before = tiles_at(middle(frame) - sample_rate / 8);
    const Tiles& after = tiles_at(middle(frame) + sample_rate / 8);
    for (int i = 0; i < kTiles; ++i) changes_[frame][i] = static_cast<int16_t>(after[i] - before[i]);
  }
}

bool Likeness::is_still(Span span) const {
  const int first = clock_.frame_at(span.start);
  const int end = clock_.frame_at(span.end - 1) + 1;
  // A cut at either end shows in the few frames beside it.
  const int margin = std::min((end - first) / 3, 8);
  return std::all_of(&changes_[first + margin], changes_.data() + end - margin, [&](const Tiles& change) {
    return static_cast<float>(std::inner_product(change.begin(), change.end(), change.begin(), 0)) < 2 * noise_;
  });
}

float unlike_in_look(const Likeness::Ranks& a, const Likeness::Ranks& b) {
  // A title may cover some tiles, so no tile counts for more than this.
  constexpr int kMostOfOne = 64;
  int apart = 0;
  int spread = 0;
  for (int i = 0; i < Likeness::kTiles; ++i) {
    apart += std::min(std::abs(a[i] - b[i]), kMostOfOne);
    spread += std::abs(a[i] - 128) + std::abs(b[i] - 128);
  }
  return static_cast<float>(apart) / (0.33F * static_cast<float>(spread) + 160);
}

Movements compare_movements(const Tiles& a, const Tiles& b, float noise) {
  int alike = 0;
  int power = 0;
  for (int i = 0; i < Likeness::kTiles; ++i) {
    alike += a[i] * b[i];
    power += a[i] * a[i] + b[i] * b[i];
  }
  const float whole = static_cast<float>(power) + noise;
  return {1 - (2 * static_cast<float>(alike) + noise) / whole, 2 * static_cast<float>(std::max(alike, 0)) / whole};
}

}  // namespace sonoreel
