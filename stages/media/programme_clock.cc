#include "stages/media/programme_clock.h"

#include <algorithm>
#include <cmath>

namespace sonoreel {
namespace {

// A shorter step forward is a loss of data, and keeps its place in time.
constexpr double kLongestLoss = 10;
constexpr double kLongestStepBack = 0.5;
// Sound runs past its picture by as much as a codec's block or two.
constexpr double kPadding = 0.1;

}  // namespace

bool ProgrammeClock::fits(const Stamp& stamp, double offset) const {
  const auto stream = streams_.find(stamp.stream);
  const double earliest =
      stream != streams_.end() ? stream->second.expected - kLongestStepBack : latest_ - kLongestLoss;
  return streams_.empty() || (stamp.time + offset >= earliest && stamp.time + offset <= latest_ + kLongestLoss);
}

// The last packets of a part can come after the first of the next.
bool ProgrammeClock::runs_on(const Stamp& stamp) const {
  const auto stream = streams_.find(stamp.stream);
  return stream != streams_.end() && std::abs(stamp.time + stream->second.offset - stream->second.expected) <= kPadding;
}

bool ProgrammeClock::starts_part(const Stamp& stamp) const {
  const auto stream = streams_.find(stamp.stream);
  return !fits(stamp, offset_) && !(stream != streams_.end() && fits(stamp, stream->second.offset));
}

void ProgrammeClock::start_part(std::span<const Stamp> ahead) {
  // For each stream, the offset at which its part of the new would follow its part of the old exactly.
  ProgrammeClock old = *this;
  std::map<int, double> seamless;
  const Stamp* picture = nullptr;
  for (const Stamp& stamp : ahead) {
    if (seamless.contains(stamp.stream)) continue;
    if (&stamp != ahead.data() && old.runs_on(stamp)) {
      old.place(stamp);
    } else if (std::abs(stamp.time - ahead[0].time) < kLongestLoss) {
      seamless[stamp.stream] =
          (old.streams_.contains(stamp.stream) ? old.streams_[stamp.stream].expected : old.latest_) - stamp.time;
      if (stamp.is_picture && picture == nullptr) picture = &stamp;
    }
  }

  // The picture runs straight on, unless sound would be lost under it. Then it waits for a whole number of frames.
  offset_ = std::ranges::max_element(seamless, {}, [](const auto& stream) { return stream.second; })->second;
  if (picture == nullptr || picture->length <= 0) return;
  const double wait = offset_ - seamless[picture->stream];
  offset_ = seamless[picture->stream] + (wait > kPadding ? std::ceil(wait / picture->length) * picture->length : 0);
}

double ProgrammeClock::place(const Stamp& stamp) {
  const bool keeps_own = streams_.contains(stamp.stream) && (runs_on(stamp) || !fits(stamp, offset_));
  const double offset = keeps_own ? streams_[stamp.stream].offset : offset_;
  const double end = stamp.time + offset + stamp.length;
  latest_ = streams_.empty() ? end : std::max(latest_, end);
  streams_[stamp.stream] = {offset, end};
  return offset;
}

}  // namespace sonoreel
