#pragma once

#include <utility>
#include <vector>

#include "stages/base/settings.h"
#include "stages/compose/pieces.h"

namespace sonoreel {

// The start of the frame that is shown then, unless that is long past, as in a still.
Sample on_frame(Sample at, const Clock& clock);
Value seconds_for(Sample at, const Clock& clock, const Origin& origin);

// Where each piece is heard, from `piece`, `from` and `to`, with the number of its table if it has one. In order.
// Throws UsageError if pieces overlap. One that lies outside the film is left out.
std::vector<std::pair<Placement, int>> place_pieces(const Settings& top, const Reading& reading);

// A list of times, such as picture.cuts.
std::vector<Sample> moments_of(const Settings& settings, std::string_view key, const Reading& reading);

// Those of a score's settings that hold times of the film, with every time in seconds and every span's end given, so
// that two which mean the same are the same.
Value timed_settings(const Settings& top, const Reading& reading);

// For a score whose own take has the music that its cues lock: they no longer name another.
void settle_locks(Value& timed);

}  // namespace sonoreel
