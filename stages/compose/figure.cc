#include "stages/compose/figure.h"

#include <algorithm>

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {

Figure Figure::parse(std::string_view text, std::string_view marks) {
  constexpr size_t kLongestText = 1024;
  constexpr size_t kMostMarks = 8;
  if (text.size() > kLongestText) throw UsageError("a figure is longer than the limit of {} characters", kLongestText);
  Figure figure;
  for (const std::string_view line : split(text, "+")) {
    const auto beats = words(line);
    if (figure.beats > 0 && count(beats) != figure.beats)
      throw UsageError("\"{}\": its lines have {} beats and {}", text, figure.beats, beats.size());
    figure.beats = count(beats);
    bool sounding = false;
    for (int beat = 0; beat < count(beats); ++beat) {
      if (beats[beat].size() > kMostMarks)
        throw UsageError("\"{}\": a beat holds at most {} marks; put spaces between beats", text, kMostMarks);
      const double step = 1.0 / count(beats[beat]);
      for (int i = 0; i < count(beats[beat]); ++i) {
        const char mark = beats[beat][i];
        if (mark == '-' && sounding) figure.events.back().length += step;
        if (mark == '-') continue;
        sounding = mark != '.';
        if (sounding && marks.find(mark) == std::string_view::npos)
          throw UsageError(
              "\"{}\": beat {} has a mark that this part does not play; it takes {}, - to hold and . to rest", text,
              beat + 1, marks);
        if (sounding) figure.events.push_back({beat + i * step, step, mark});
      }
    }
  }
  if (figure.beats == 0) throw UsageError("a figure is empty; for a bar's rest, write \". . . .\"");
  std::ranges::stable_sort(figure.events, {}, &Event::beat);
  return figure;
}

std::vector<Figure::Event> Figure::bar(int number, int beats_in_bar, int metre) const {
  const int written = beats % metre == 0 ? metre : 4;
  std::vector<Event> played;
  for (int beat = 0; beat < beats_in_bar; ++beat) {
    const int own = (number * written + beat % written) % beats;
    for (const Event& event : events) {
      if (static_cast<int>(event.beat) == own) played.push_back({beat + event.beat - own, event.length, event.mark});
    }
  }
  return played;
}

}  // namespace sonoreel
