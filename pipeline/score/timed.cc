#include "pipeline/score/timed.h"

#include <fmt/format.h>

#include "stages/base/limits.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

// How long a last chord is given to ring, in seconds, and the least with which it can arrive on an out point.
constexpr double kRing = 3;
constexpr double kShortestRing = 1;

}  // namespace

Sample on_frame(Sample at, const Clock& clock) {
  const Sample start = clock.start(clock.frame_at(at + clock.rate() / 1000));
  return at - start < clock.rate() / 10 ? start : at;
}

Value seconds_for(Sample at, const Clock& clock, const Origin& origin) {
  Value value = Value::of(clock.seconds(at));
  value.origin = origin;
  return value;
}

std::vector<std::pair<Placement, int>> place_pieces(const Settings& top, const Reading& reading) {
  const Clock& clock = reading.clock;
  const auto moment = [&](const Settings& settings, const char* key, Sample otherwise) {
    return settings.has(key) ? on_frame(moment_of(settings, key, reading), clock) : otherwise;
  };
  const Span bounds{moment(top, "from", 0), moment(top, "to", INT64_MAX)};
  if (bounds.is_empty() && bounds.start < clock.length()) top.fail("to", "must come after from");

  const std::vector<Settings> tables = top.tables("piece");
  std::vector<std::pair<Placement, int>> pieces;
  for (int i = 0; i < count(tables); ++i) {
    const Span span{moment(tables[i], "at", 0), moment(tables[i], "until", INT64_MAX)};
    if (span.is_empty() && span.start < clock.length()) tables[i].fail("until", "must come after at");
    if (span.start < clock.length()) pieces.push_back({{span}, i});
  }
  if (tables.empty()) pieces.push_back({{bounds}, -1});
  std::ranges::stable_sort(pieces, {}, [](const auto& piece) { return piece.first.start; });
  for (size_t i = 0; i + 1 < pieces.size(); ++i) {
    auto& [place, table] = pieces[i];
    const Sample next = pieces[i + 1].first.start;
    if (place.start == next || (place.end > next && tables[table].has("until")))
      tables[pieces[i + 1].second].fail(
          "at", fmt::format("lies inside the piece that starts at {}", clock_time(clock.seconds(place.start))));
    place.end = std::min(place.end, next);
  }
  for (auto& [place, table] : pieces) place = {place.within(bounds).within({0, clock.length()})};
  std::erase_if(pieces, [](const auto& piece) { return piece.first.is_empty(); });
  for (size_t i = 0; i < pieces.size(); ++i) {
    Placement& place = pieces[i].first;
    const Sample room = (i + 1 < pieces.size() ? pieces[i + 1].first.start : clock.length()) - place.end;
    if (room >= clock.samples(kShortestRing)) place.cadence = place.end;
    place.end += std::min(room, clock.samples(kRing));
  }
  return pieces;
}

std::vector<Sample> moments_of(const Settings& settings, std::string_view key, const Reading& reading) {
  const Value& list = settings.value(key);
  if (settings.has(key) && !list.is_list()) settings.fail(key, "takes a list of times, like [12.5, \"300f\"]");
  if (count(list.items) > limits::kHits)
    settings.fail(key, fmt::format("has more than the limit of {} times", limits::kHits));
  std::vector<Sample> moments;
  moments.reserve(list.items.size());
  for (const Value& item : list.items)
    moments.push_back(settings.parsed(
        key, [&] { return parse_moment(item.is_text() ? item.text : item.typed(), reading.clock, reading.labels); }));
  return moments;
}

Value timed_settings(const Settings& top, const Reading& reading) {
  const auto resolve = [&](const Settings& settings, const char* key, Value& table) {
    if (settings.has(key))
      table.set(key, seconds_for(moment_of(settings, key, reading), reading.clock, settings.value(key).origin));
  };
  Value timed = Value::table();
  for (const char* key : {"from", "to"}) resolve(top, key, timed);
  const std::vector<Cue> cues = read_cues(top.tables("cue"), reading);
  for (const std::string_view key : {"cue", "piece"}) {
    if (!top.has(key)) continue;
    const std::vector<Settings> tables = top.tables(key);
    std::vector<Value>& items = timed.set(std::string(key), top.value(key)).items;
    for (size_t i = 0; i < tables.size(); ++i) {
      for (const char* end : {"at", "until"}) resolve(tables[i], end, items[i]);
      if (key == "cue" && !tables[i].has("until") && (cues[i].is_span() || cues[i].locks))
        items[i].set("until", seconds_for(cues[i].end, reading.clock, items[i].origin));
      // A piece that runs into the next has to be known to end there, wherever the two are moved.
      if (key == "piece" && !tables[i].has("until")) {
        Sample next = reading.clock.length();
        const Sample own = moment_of(tables[i], "at", reading);
        for (const Settings& other : tables) {
          if (const Sample at = moment_of(other, "at", reading); at > own) next = std::min(next, at);
        }
        items[i].set("until", seconds_for(next, reading.clock, items[i].origin));
      }
      std::ranges::sort(items[i].items, {}, &Value::name);
    }
  }
  if (!top.has("picture")) return timed;
  const Settings picture = top.table("picture");
  for (Value& list : timed.set("picture", top.value("picture")).items) {
    list.items.clear();
    for (const Sample at : moments_of(picture, list.name, reading))
      list.items.push_back(seconds_for(at, reading.clock, list.origin));
  }
  return timed;
}

void settle_locks(Value& timed) {
  if (timed.find("cue") == nullptr) return;
  for (Value& cue : timed.find("cue")->items) {
    if (std::erase_if(cue.items, [](const Value& item) { return item.name == "take"; }) > 0)
      cue.set("lock", Value::flag(true));
    std::ranges::sort(cue.items, {}, &Value::name);
  }
}

}  // namespace sonoreel
