#include "stages/media/picture_timing.h"

#include <algorithm>
#include <cmath>

namespace sonoreel {

void PictureTiming::repair() {
  bool sound = true;
  int64_t latest = kUnknown;
  for (size_t i = 0; i < packets.size(); ++i) {
    Packet& packet = packets[i];
    if (packet.shown_at != kUnknown) packet.pts = packet.shown_at;
    // A packet that showed nothing and has no time of its own, or an absurd one, goes just after those before it.
    const bool stray = packet.pts == kUnknown || packet.pts > 2 * end + scale_up(10, tick.den, tick.num);
    if (stray) packet.pts = latest == kUnknown ? -1 : latest + 1;
    latest = std::max(latest, packet.pts);
    sound = sound && packet.dts != kUnknown && packet.dts <= packet.pts && (i == 0 || packet.dts > packets[i - 1].dts);
  }
  if (sound) return;

  // Decoding in the order of showing, `delay` packets ahead, is early enough for every packet.
  std::vector<int64_t> sorted;
  sorted.reserve(packets.size());
  for (const Packet& packet : packets) sorted.push_back(packet.pts);
  std::ranges::sort(sorted);
  const auto size = std::ssize(sorted);
  int64_t delay = 0;
  for (int64_t i = 0; i < size; ++i) {
    delay = std::max(delay, i + 1 - (std::ranges::upper_bound(sorted, packets[i].pts) - sorted.begin()));
  }
  const int64_t usual_step = std::max<int64_t>(1, end / std::max<int64_t>(size, 1));
  for (int64_t i = size - 1; i >= 0; --i) {
    packets[i].dts = i >= delay ? sorted[i - delay] : sorted[0] - (delay - i) * usual_step;
    if (i + 1 < size) packets[i].dts = std::min(packets[i].dts, packets[i + 1].dts - 1);
  }
}

Clock PictureTiming::clock(int sample_rate) const {
  const auto& [num, den] = tick;
  std::vector<Sample> starts;
  starts.reserve(frame_starts.size());
  for (const int64_t start : frame_starts) starts.push_back(scale_up(start, num * sample_rate, den));
  const Sample length = (scale_down(2 * end, num * sample_rate, den) + 1) / 2;
  const Sample least = starts.back() + 1;
  return {sample_rate, std::move(starts), std::max(length, least)};
}

PictureTiming PictureTiming::steadied(Ratio frame_rate) const {
  // Both a time and the origin have been rounded, by half a tick each.
  const double frames_per_tick = tick.value() * frame_rate.value();
  const auto frames = [&](int64_t ticks) { return static_cast<double>(ticks) * frames_per_tick; };
  const auto whole = [&](int64_t ticks) { return std::llround(std::clamp(frames(ticks), -1e15, 1e15)); };
  const auto is_near = [&](int64_t ticks, double within) {
    return std::abs(frames(ticks) - static_cast<double>(whole(ticks))) <= within * frames_per_tick;
  };
  const bool rounded = tick.value() <= 0.001 && frames_per_tick < 0.25 &&
                       !std::ranges::all_of(frame_starts, [&](int64_t at) { return is_near(at, 1e-3); });
  if (!rounded || !std::ranges::all_of(frame_starts, [&](int64_t at) { return is_near(at, 1.01); })) return *this;

  PictureTiming steady = *this;
  steady.tick = {frame_rate.den, frame_rate.num};
  for (int64_t& start : steady.frame_starts) start = whole(start);
  if (std::ranges::adjacent_find(steady.frame_starts) != steady.frame_starts.end()) return *this;
  steady.end = std::max<int64_t>(whole(end), steady.frame_starts.back() + 1);
  for (Packet& packet : steady.packets) {
    for (int64_t* time : {&packet.pts, &packet.dts, &packet.shown_at})
      *time = *time == kUnknown ? kUnknown : whole(*time);
  }
  steady.repair();
  return steady;
}

}  // namespace sonoreel
