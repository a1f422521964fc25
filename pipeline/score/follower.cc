#include "pipeline/score/follower.h"

#include <utility>

#include "pipeline/score/timed.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// Half of a film's frame: by so much a time can miss its place at another frame rate.
Sample slack_on(const Clock& clock) { return clock.rate() / 48; }

double number_in(const Value& table, const char* key, double otherwise) {
  return table.find(key) != nullptr ? table.find(key)->number : otherwise;
}

}  // namespace

Sample Follower::old_time(double seconds) const {
  return clock_.samples(std::clamp(seconds * kinship_.stretch, 0.0, 2 * limits::kFilmSeconds));
}

// A signature leaves out frames of a fast film, but there a time is never far from its frame's start.
double Follower::old_frame(double seconds) const {
  const Clock& old = earlier_.clock;
  return earlier_.frame_rate > 40 ? seconds
                                  : old.seconds(on_frame(old.samples(std::min(seconds, old.duration())), old));
}

// The nearest frame, since the one that is shown then may have begun too long before for the music to be kept.
Value Follower::new_frame(Sample at, const Origin& origin) const {
  const int frame = clock_.frame_at(at);
  const Sample next = clock_.start(frame + 1);
  return seconds_for(next - at < std::min(at - clock_.start(frame), slack_on(clock_) + 1) ? next : on_frame(at, clock_),
                     clock_, origin);
}

std::vector<Sample> Follower::moments(double seconds) const {
  const Sample at = old_time(seconds);
  std::vector<Sample> all;
  for (const Span& span : follow({at, at + 2 * slack_on(clock_)}, kinship_.matches, slack_on(clock_)))
    all.push_back(span.start);
  return all;
}

// What ran from the film's start, or to its end, takes in new footage there.
std::vector<Span> Follower::spans(double from, double until) const {
  const Span old{old_time(from), old_time(until)};
  std::vector<Span> all = follow(old, kinship_.matches, slack_on(clock_));
  if (all.empty()) return all;
  if (old.start == 0 && all.front().start == kinship_.matches.front().start) all.front().start = 0;
  if (old.end + 1 >= old_time(earlier_.clock.duration()) && all.back().end == kinship_.matches.back().end)
    all.back().end = clock_.length();
  return all;
}

std::vector<Span> Follower::places(const Value& cue) const {
  const double at = number_in(cue, "at", 0);
  if (const Value* until = cue.find("until")) return spans(at, until->number);
  std::vector<Span> all;
  for (const Sample moment : moments(at)) all.push_back({moment, moment});
  return all;
}

Value Follower::cues(const Value& old) const {
  Value all = Value::list();
  for (const Value& cue : old.items) {
    const std::vector<Sample> struck = moments(number_in(cue, "at", 0));
    for (const Span& span : places(cue)) {
      Value& moved = all.items.emplace_back(cue);
      moved.set("at", seconds_for(span.start, clock_, cue.origin));
      if (cue.find("until") != nullptr) moved.set("until", seconds_for(span.end, clock_, cue.origin));
      if (std::ranges::count(struck, span.start) == 0)
        std::erase_if(moved.items, [](const Value& item) { return item.name == "hit"; });
    }
  }
  return all;
}

// If what lay between the in and out points has come apart, each part is a piece.
void Follower::add_pieces(const Value& old, Value& moved) const {
  const auto within = [&](const Value& table, const char* start, const char* end, double from, double to) {
    return std::pair(old_frame(std::max(number_in(table, start, from), from)),
                     old_frame(std::min(number_in(table, end, to), to)));
  };
  const Value* from = old.find("from");
  const Value* to = old.find("to");
  auto bounds = within(old, "from", "to", 0, earlier_.clock.duration());
  const std::vector<Span> shown = spans(bounds.first, bounds.second);
  const bool is_divided = (from != nullptr || to != nullptr) && shown.size() > 1;
  if (from != nullptr && shown.size() == 1) moved.set("from", new_frame(shown[0].start, from->origin));
  if (to != nullptr && shown.size() == 1) moved.set("to", new_frame(shown[0].end, to->origin));
  if (!is_divided) bounds = {0, earlier_.clock.duration()};

  const Value* tables = old.find("piece");
  if (tables == nullptr && !is_divided) return;
  Value& pieces = moved.set("piece", Value::list());
  for (const Value& table : tables != nullptr ? tables->items : std::vector{Value::table()}) {
    const auto [at, until] = within(table, "at", "until", bounds.first, bounds.second);
    for (const Span& span : spans(at, until)) {
      Value& piece = pieces.items.emplace_back(table);
      piece.set("at", new_frame(span.start, table.origin));
      piece.set("until", new_frame(span.end, table.origin));
    }
  }
}

Value Follower::timed(const Value& old) const {
  Value moved = Value::table();
  add_pieces(old, moved);
  if (const Value* tables = old.find("cue")) moved.set("cue", cues(*tables));
  if (const Value* picture = old.find("picture")) {
    for (Value& list : moved.set("picture", *picture).items) {
      for (const Value& moment : std::exchange(list.items, {})) {
        for (const Sample at : moments(moment.number)) list.items.push_back(seconds_for(at, clock_, list.origin));
      }
    }
  }
  return moved;
}

std::vector<Value> Follower::strokes(const Value& stroke) const {
  const std::vector<Value>& points = stroke.find("points")->items;
  std::vector<Value> all;
  for (const Match& match : kinship_.matches) {
    bool is_down = false;
    for (size_t i = 0; i + 1 < points.size(); i += 2) {
      // The line that ends at this point, as far as the match shows it.
      const size_t before = i > 0 ? i - 2 : 0;
      const Sample from = old_time(points[before].number) + match.shift;
      const Sample to = old_time(points[i].number) + match.shift;
      if (std::max(from, to) < match.start || std::min(from, to) >= match.end ||
          (from != to && std::max(from, to) == match.start)) {
        is_down = false;
        continue;
      }
      const auto add = [&](Sample at, double otherwise) {
        at = std::clamp(at, match.start, match.end);
        const double along = from != to ? Ratio{at - from, to - from}.value() : otherwise;
        std::vector<Value>& drawn = all.back().find("points")->items;
        drawn.push_back(seconds_for(at, clock_, stroke.origin));
        drawn.push_back(points[i + 1]);
        drawn.back().number = mix(points[before + 1].number, points[i + 1].number, along);
      };
      if (!is_down) {
        all.emplace_back(stroke).find("points")->items.clear();
        if (i > 0) add(from, 0);
      }
      add(to, 1);
      is_down = match.holds(to);
    }
  }
  return all;
}

}  // namespace sonoreel
