#include "stages/look/match.h"

namespace sonoreel {

std::vector<Span> follow(Span old, const std::vector<Match>& matches, Sample slack) {
  std::vector<Span> spans;
  bool open = false;  // whether the last one reached the end of its match
  for (const Match& match : matches) {
    const Span moved = old.moved(match.shift);
    const Span shown = moved.within(match);
    if (shown.is_empty() || shown.length() < std::min(slack, old.length() / 2)) {
      open = false;
      continue;
    }
    if (!open || shown.start > match.start + slack) spans.push_back(shown);
    spans.back().end = shown.end;
    open = shown.end + slack >= match.end;
  }
  return spans;
}

}  // namespace sonoreel
