#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "stages/base/clock.h"

namespace sonoreel {

// A SMPTE label, HH:MM:SS:FF. A semicolon marks drop-frame counting.
struct Timecode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop_frame = false;

  static std::optional<Timecode> parse(std::string_view text);
  // The label of a frame, counted from midnight, which it passes as a clock does.
  static Timecode of(int64_t frame, Ratio frame_rate, bool drop_frame);
  // Frames since midnight. Throws UsageError for a label that does not exist at this rate.
  int64_t frame_number(Ratio frame_rate) const;
  std::string text() const;
};

// How many labels a second has: 30 at 29.97.
int labels_per_second(Ratio frame_rate);

// The film's own labelling of its frames.
struct FrameLabels {
  Ratio frame_rate{25, 1};
  std::optional<Timecode> first;

  int64_t first_number() const { return first ? first->frame_number(frame_rate) : 0; }
  bool drops_frames() const { return first && first->drop_frame; }
};

// Reads a moment as users type it: "12.5", "12.5s", "1:02.5", "300f", "frame 300" or "01:00:12:05". A timecode
// counts from the film's own first timecode if it is not before it, otherwise from zero. Throws UsageError.
Sample parse_moment(std::string_view text, const Clock& clock, const FrameLabels& labels);

// The start of the shown frame that lies `frames` nominal frames into the film.
Sample labelled_frame_start(int64_t frames, const Clock& clock, Ratio frame_rate);

// For messages: "1:02.500".
std::string clock_time(double seconds);

}  // namespace sonoreel
