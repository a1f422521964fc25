#include "stages/look/signature.h"

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/look/thumbnail.h"

namespace sonoreel {
namespace {

constexpr int kBrightest = 16 * 255;

int stepped_by(int level, int code) { return std::clamp(level + code + code * std::abs(code) / 4, 0, kBrightest); }

// Moves each level as near to its tile as one code can, and gives the codes.
SONOREEL_WIDE std::array<char, Tiles().size()> step_towards(Tiles tiles, Tiles& levels) {
  std::array<char, Tiles().size()> codes;
  for (size_t i = 0; i < tiles.size(); ++i) {
    const int change = tiles[i] - levels[i];
    const int size = std::min(127, static_cast<int>(2 * std::sqrt(static_cast<float>(1 + std::abs(change))) - 1.5F));
    const int guess = change < 0 ? -size : size;
    // Of two neighbouring steps the nearer, so that levels which came from bytes give those bytes' levels again.
    const auto miss = [&](int code) { return std::abs(stepped_by(levels[i], code) - tiles[i]); };
    const auto nearer = [&](int code, int other) { return miss(other) < miss(code) ? other : code; };
    const int code = nearer(nearer(guess, std::max(guess - 1, -127)), std::min(guess + 1, 127));
    levels[i] = static_cast<int16_t>(stepped_by(levels[i], code));
    codes[i] = static_cast<char>(code);
  }
  return codes;
}

Signature blank_for(const Reading& reading, const Bars& bars) {
  return {reading.clock, reading.labels.frame_rate.value(), bars, std::vector<Tiles>(reading.clock.frames())};
}

}  // namespace

Signature Signature::of(const Reading& reading) {
  Signature signature = blank_for(reading, reading.bars);
  std::ranges::transform(reading.measures, signature.frames.begin(), &FrameMeasure::tiles);
  return signature;
}

Signature Signature::of(const Reading& reading, const Bars& bars) {
  constexpr int kRun = 256;
  Signature signature = blank_for(reading, bars);
  const FrameStore store(*reading.shrunk.at(FrameStore::kBaseWidth), FrameStore::kBaseWidth, bars);
  parallel((count(signature.frames) + kRun - 1) / kRun, [&](int run) {
    for (int frame = run * kRun; frame < std::min(count(signature.frames), (run + 1) * kRun); ++frame)
      signature.frames[frame] = tiles_of(Thumbnail(store.read(frame)));
  });
  return signature;
}

Signature Signature::compact() const {
  Signature kept{{}, frame_rate, bars, {}};
  std::vector<Sample> starts;
  for (int frame = 0; frame < count(frames); ++frame) {
    if (frame > 0 && clock.start(frame) - starts.back() < clock.rate() / 40) continue;
    starts.push_back(clock.start(frame));
    kept.frames.push_back(frames[frame]);
  }
  kept.clock = Clock(clock.rate(), std::move(starts), clock.length());
  kept.frames = frames_from(kept.bytes());
  return kept;
}

std::string Signature::bytes() const {
  std::string codes;
  codes.reserve(frames.size() * Tiles().size());
  Tiles levels{};
  for (const Tiles& tiles : frames) {
    const auto steps = step_towards(tiles, levels);
    codes.append(steps.begin(), steps.end());
  }
  return codes;
}

std::vector<Tiles> Signature::frames_from(std::string_view bytes) {
  std::vector<Tiles> frames(bytes.size() / Tiles().size());
  Tiles levels{};
  for (size_t frame = 0; frame < frames.size(); ++frame) {
    for (size_t i = 0; i < levels.size(); ++i)
      levels[i] = static_cast<int16_t>(stepped_by(levels[i], static_cast<int8_t>(bytes[frame * levels.size() + i])));
    frames[frame] = levels;
  }
  return frames;
}

}  // namespace sonoreel
