#include "stages/look/head_start.h"

#include <utility>

namespace sonoreel {

void HeadStart::add(const Raster& whole, const Spool& shrunk, double seconds) {
  if (end_ == 64 || end_ == 1024 || end_ == 8192)
    settle(find_bars(FrameStore(shrunk, FrameStore::kBaseWidth, {}), end_));
  const Raster raster = whole.cropped(bars_);
  Thumbnail thumbnail(raster);
  Found now{measure_frame(thumbnail_ ? &*thumbnail_ : nullptr, thumbnail)};
  // At a high frame rate, stirs span several frames.
  const auto view = seconds > Stirs::kShortestStep ? std::optional<View>(raster) : std::nullopt;
  if (view && view_ && now.measure.step > 0) now.stir = find_stir(*view_, *view, now.measure.drift);
  spool_.write(end_++, std::span(&now, 1));
  thumbnail_ = std::move(thumbnail);
  view_ = view;
}

void HeadStart::settle(const Bars& bars) {
  // The next frame would be measured against one that was cropped otherwise.
  if (std::exchange(bars_, bars) != bars) first_ = end_ + 1;
}

std::optional<HeadStart::Found> HeadStart::found(int frame) const {
  if (frame < first_ || frame >= end_) return {};
  Found result;
  spool_.read(frame, std::span(&result, 1));
  return result;
}

std::optional<FrameMeasure> HeadStart::measure(int frame) const {
  const auto known = found(frame);
  return known ? std::optional(known->measure) : std::nullopt;
}

std::optional<Stir> HeadStart::stir(int frame) const {
  const auto known = found(frame);
  return known ? known->stir : std::nullopt;
}

}  // namespace sonoreel
