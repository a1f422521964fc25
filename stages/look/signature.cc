#include "stages/look/signature.h"

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/look/thumbnail.h"

namespace sonoreel {
namespace {

constexpr int kBrightest = 16 * 255;

int stepped_by(int level, int code) { return std::clamp(level + code + code * std::abs(code) / 4, 0, kBrightest); }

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
  std::array<int, Tiles().size()> levels{};
  for (const Tiles& tiles : frames) {
    for (size_t i = 0; i < tiles.size(); ++i) {
      const int change = tiles[i] - levels[i];
      const int size = std::min(127, nearest(2 * std::sqrt(1.0 + std::abs(change)) - 2));
      // Of two neighbouring steps the nearer, so that levels which came from bytes give those bytes' levels again.
      int code = change < 0 ? -size : size;
      for (const int other : {std::max(code - 1, -127), std::min(code + 1, 127)}) {
        if (std::abs(stepped_by(levels[i], other) - tiles[i]) < std::abs(stepped_by(levels[i], code) - tiles[i]))
          code = other;
      }
      levels[i] = stepped_by(levels[i], code);
      codes += static_cast<char>(code);
    }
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
