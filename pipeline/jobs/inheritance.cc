#include "pipeline/jobs/inheritance.h"

#include <utility>

#include "pipeline/score/follower.h"
#include "pipeline/score/timed.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

void refuse_stranger(const Plan& plan, const TakeFile& file, const Kinship& kinship, const Clock& clock) {
  const double matched = clock.seconds(kinship.matched());
  if (matched >= 0.25 * clock.duration() || matched >= 0.5 * file.signature.clock.duration()) return;
  throw Stranger(
      "{}: {} of it matches the picture that {} was made for; add --fit to arrange that take's themes over it",
      plan.film().path, matched == 0 ? "none" : fmt::format("little, only {:.0f}%,", 100 * matched / clock.duration()),
      file.score.origin.source);
}

// The score that some timed settings alone make.
Settings settings_of(const Value& timed, double duration) { return {timed, score_keys(), "", duration}; }

Value timed_part_of(const Value& score, const std::function<bool(const std::string&)>& wanted) {
  Value part = Value::table();
  for (const char* key : ScoreFile::kTimedKeys) {
    if (score.find(key) != nullptr && wanted(key)) part.set(key, *score.find(key));
  }
  return part;
}

std::vector<Value> items_of(const Value* list) { return list != nullptr ? list->items : std::vector<Value>(); }

// The very same, but for the rounding of their times.
bool is_among(const Value& value, const std::vector<Value>& others) {
  const auto same = [](const Value& a, const Value& b) {
    const bool is_time = a.name.empty() || a.name == "at" || a.name == "until";
    return a.name == b.name && (is_time ? std::abs(a.number - b.number) < 1e-3 : a.typed() == b.typed());
  };
  return std::ranges::any_of(others, [&](const Value& other) {
    return value.is_table() ? std::ranges::equal(value.items, other.items, same) : same(value, other);
  });
}

// Whether a cue takes the place of another: it starts with it, and speaks of the same thing.
bool overrules(const Value& cue, const Value& other) {
  const auto is_shared = [&](const Value& item) {
    return item.name != "at" && item.name != "until" && item.name != "revise" && other.find(item.name) != nullptr;
  };
  return cue.is_table() && std::abs(cue.find("at")->number - other.find("at")->number) < 0.02 &&
         std::ranges::any_of(cue.items, is_shared);
}

// A list of the take's, as it was and as it has moved, and the score's own list of the same kind.
struct Lists {
  std::vector<Value> old;
  std::vector<Value> moved;
  std::vector<Value> own;

  // A score that is given again beside its take still has the old times.
  Value joined(bool own_alone) const {
    if (own_alone) return Value::list(own);
    std::vector<Value> fresh = own;
    std::erase_if(fresh, [&](const Value& item) { return is_among(item, old) || is_among(item, moved); });
    Value all = Value::list(moved);
    std::erase_if(all.items, [&](const Value& item) {
      return std::ranges::any_of(fresh, [&](const Value& cue) { return overrules(cue, item); }) && !is_among(item, own);
    });
    all.items.insert(all.items.end(), fresh.begin(), fresh.end());
    return all;
  }
};

void warn_of_losses(const Value& old, const TakeFile& file, const Follower& follower, Watch& watch) {
  for (const char* sort : {"cue", "piece"}) {
    const auto lost = std::ranges::count_if(items_of(old.find(sort)),
                                            [&](const Value& table) { return follower.is_cut_away(table); });
    if (lost > 0)
      watch.warn(fmt::format("{}: {} of its {}s lay in picture that this cut does not have", file.score.origin.source,
                             lost, sort));
  }
}

// Those that the take has too were painted on its cut.
void carry_strokes(ScoreFile& score, const TakeFile& file, const Follower& follower) {
  const Value* painted = file.score.find("layer");
  for (const Value& layer : items_of(painted != nullptr ? score.root().find("layer") : nullptr)) {
    const Value* own = layer.find("strokes");
    if (own == nullptr || painted->find(layer.name) == nullptr) continue;
    std::set<std::string> old;
    for (const Value& stroke : items_of(painted->find(layer.name)->find("strokes"))) old.insert(stroke.typed());
    Value moved = Value::list();
    for (const Value& stroke : own->items)
      std::ranges::move(old.contains(stroke.typed()) ? follower.strokes(stroke) : std::vector{stroke},
                        std::back_inserter(moved.items));
    score.adjust({"layer", layer.name, "strokes"}, std::move(moved), own->origin.source);
  }
}

void carry_times(ScoreFile& score, const TakeFile& file, const Follower& follower, const Reading& reading,
                 Heritage& heritage) {
  const Clock& clock = reading.clock;
  const Kinship& kinship = heritage.take.value().kinship;
  const Value own = timed_settings(
      settings_of(timed_part_of(score.root(), [&](const std::string& key) { return !score.inherits(key); }),
                  clock.duration()),
      reading);
  const Value old = timed_settings(
      settings_of(timed_part_of(file.score, [&](const std::string&) { return !heritage.fits; }), clock.duration()),
      {.clock = file.signature.clock});
  const Value moved = kinship.is_same_film ? old : follower.timed(old);
  const bool own_alone = score.replaces_cues_of_take();
  if (!kinship.is_same_film && !own_alone) warn_of_losses(old, file, follower, *heritage.watch);

  Value timed = Value::table();
  for (const char* key : {"from", "to", "piece"}) {
    const bool repeats = own.find(key) != nullptr && old.find(key) != nullptr && !own_alone &&
                         key == std::string("piece") && own.find(key)->typed() == old.find(key)->typed();
    const Value* chosen = (own.find(key) != nullptr && !repeats) || own_alone ? own.find(key) : moved.find(key);
    if (chosen != nullptr) timed.set(key, *chosen);
  }

  const Lists cues{items_of(old.find("cue")), items_of(moved.find("cue")), items_of(own.find("cue"))};
  const Value all = timed.set("cue", cues.joined(own_alone || (own.find("cue") != nullptr && cues.own.empty())));
  for (const Value& cue : all.items) {
    if (is_among(cue, cues.moved)) heritage.played.insert(cue.typed());
  }
  Value dropped = Value::table();
  std::ranges::copy_if(cues.moved, std::back_inserter(dropped.set("cue", Value::list()).items),
                       [&](const Value& cue) { return !is_among(cue, all.items); });
  heritage.withdrawn = read_cues(settings_of(dropped, clock.duration()).tables("cue"), reading);

  Value picture = Value::table();
  for (const char* key : {"cuts", "not_cuts", "impacts", "not_impacts"}) {
    const auto list_in = [&](const Value& table) {
      return items_of(table.find("picture") != nullptr ? table.find("picture")->find(key) : nullptr);
    };
    const Lists lists{list_in(old), list_in(moved), list_in(own)};
    const Value joined = lists.joined(own_alone);
    if (!joined.items.empty()) picture.set(key, joined);
    // The bar of a correction that is new, or gone, is written again, as it would be for a hit.
    for (const auto& [some, others] :
         {std::pair(&joined.items, &lists.moved), std::pair(&lists.moved, &joined.items)}) {
      for (const Value& moment : *some) {
        if (!is_among(moment, *others))
          heritage.withdrawn.push_back({{clock.samples(moment.number), clock.length()}}),
              heritage.withdrawn.back().hit = 0.5;
      }
    }
  }
  timed.set("picture", picture);
  score.set_timed(timed);
}

Cue hit_at(Sample at, const Clock& clock, bool is_played) {
  Cue cue{{at, clock.length()}};
  cue.hit = 1;
  cue.is_played = is_played;
  return cue;
}

double seconds_in(const auto& spans, const Clock& clock) {
  Sample sum = 0;
  for (const Span& span : spans) sum += span.length();
  return clock.seconds(sum);
}

}  // namespace

Heritage inherit(Plan& plan, const Reading& reading, const std::vector<Sample>& hits, Kinships& known, Watch& watch) {
  const Clock& clock = reading.clock;
  Kinships earlier = std::exchange(known, {});
  const auto kinship_with = [&](const std::shared_ptr<const TakeFile>& file) {
    return known[file] = earlier.contains(file) ? earlier[file] : find_matches(file->signature, reading, watch);
  };
  Heritage heritage{.song = plan.song, .watch = &watch};
  if (const std::shared_ptr<const TakeFile> file = plan.score.take()) {
    heritage.fits = top_settings(plan.score, clock.duration()).flag("fit");
    const Kinship& kinship =
        heritage.take.emplace(*file, heritage.fits ? Kinship() : kinship_with(file), clock.rate()).kinship;
    if (!heritage.fits) refuse_stranger(plan, *file, kinship, clock);
    const Follower follower(file->signature, kinship, clock);
    carry_times(plan.score, *file, follower, reading, heritage);
    if (!heritage.fits && !kinship.is_same_film) carry_strokes(plan.score, *file, follower);
    for (const Sample old : file->hits) {
      for (const Sample at : follower.moments(file->signature.clock.seconds(old)))
        heritage.hits.push_back(hit_at(at, clock, true));
    }
  }
  const std::vector<Cue> struck = heritage.hits;
  for (const Sample at : hits) {
    if (std::ranges::none_of(struck, [&](const Cue& hit) { return std::abs(hit.start - at) < clock.rate() / 50; }))
      heritage.hits.push_back(hit_at(at, clock, false));
  }
  for (const auto& [path, file] : plan.locks) heritage.locks.try_emplace(path, *file, kinship_with(file), clock.rate());
  return heritage;
}

Conformed::Conformed(const Take& music) {
  for (const Match& match : music.kept) {
    std::vector<Match>& list = match.shift == 0 ? kept : moved;
    if (list.empty() || list.back().end < match.start || list.back().shift != match.shift) list.push_back(match);
    list.back().end = match.end;
  }
  auto next = music.kept.begin();
  for (const Piece& piece : music.pieces) {
    Sample done = piece.start;
    for (; next != music.kept.end() && next->start < piece.end; done = (next++)->end) {
      if (done < next->start) written.push_back({done, next->start});
    }
    if (done < piece.end) written.push_back({done, piece.end});
  }
}

std::string Conformed::summary(const Clock& clock) const {
  constexpr int kMostNamed = 4;
  std::vector<std::string> places;
  for (const Span& span : written)
    places.push_back(
        fmt::format("{} to {}", clock_time(clock.seconds(span.start)), clock_time(clock.seconds(span.end))));
  if (count(places) > kMostNamed)
    places.resize(kMostNamed), places.push_back(fmt::format("and {} more", count(written) - kMostNamed));
  return fmt::format("{:.1f} s kept in place, {:.1f} s moved with the picture, {:.1f} s newly written{}",
                     seconds_in(kept, clock), seconds_in(moved, clock), seconds_in(written, clock),
                     places.empty() ? "" : " (" + join(places) + ")");
}

}  // namespace sonoreel
