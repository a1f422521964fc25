#include "stages/look/match.h"

namespace sonoreel {

std::vector<Span> follow(Span old, const std::vector<Match>& matches) {
  std::vector<Span> spans;
  bool open = false;  // whether the last one reached the end of its match
  for (const Match& match : matches) {
    const Span moved = old.moved(match.shift);
    const Span shown = moved.within(match);
    if (shown.is_empty()) {
      open = false;
      continue;
    }
    if (!open || shown.start > match.start) spans.push_back(shown);
    spans.back().end = shown.end;
    open = shown.end == match.end;
  }
  return spans;
}

}  // namespace sonoreel
