#include "pipeline/jobs/carried_times.h"

#include <fmt/format.h>

#include "pipeline/score/schema.h"
#include "pipeline/score/timed.h"
#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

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

// Without the ends that only mean the film's, so that it reads the same on any cut.
Value open_ended(Value timed, double duration) {
  for (Value& list : timed.items) {
    for (Value& table : list.items)
      std::erase_if(table.items,
                    [&](const Value& item) { return item.name == "until" && std::abs(item.number - duration) < 1e-3; });
  }
  return timed;
}

std::vector<Value> items_at(const Value& table, const std::vector<std::string>& path) {
  const Value* value = &table;
  for (const std::string& step : path) value = value != nullptr ? value->find(step) : nullptr;
  return items_of(value);
}

// A score that is given again beside its take still has the times of the cut that it was written for. So whatever it
// says that the take has said, on any cut, stands for what the take says now.
class Carrier {
 public:
  Carrier(ScoreFile& score, const TakeFile& file, const Follower& follower, const Reading& reading, Heritage& heritage)
      : score_(score),
        file_(file),
        follower_(follower),
        reading_(reading),
        heritage_(heritage),
        is_same_film_(heritage.take.value().kinship.is_same_film),
        own_alone_(score.replaces_cues_of_take()),
        own_(timed_settings(
            settings_of(timed_part_of(score.root(), [&](const std::string& key) { return !score.inherits(key); }),
                        duration()),
            reading)),
        old_(timed_settings(
            settings_of(timed_part_of(file.score, [&](const std::string&) { return !heritage.fits; }), duration()),
            {.clock = file.signature.clock})),
        moved_(is_same_film_ ? old_ : follower.timed(old_)) {
    if (heritage.fits) return;
    said_ = file.earlier.items;
    Value last = open_ended(old_, file.signature.clock.duration());
    Value strokes = Value::list();
    for (const Value& layer : items_at(file.score, {"layer"}))
      std::ranges::copy(items_at(layer, {"strokes"}), std::back_inserter(strokes.items));
    if (!strokes.items.empty()) last.set("strokes", std::move(strokes));
    const bool is_news = !last.items.empty() && (said_.empty() || said_.back().typed() != last.typed());
    if (is_news) said_.push_back(std::move(last));
    heritage.earlier = is_same_film_ ? file.earlier : Value::list(said_);
    // The first stays, since that is the likeliest to be given again.
    if (count(heritage.earlier.items) > TakeFile::kMostEarlier)
      heritage.earlier.items.erase(heritage.earlier.items.begin() + 1);
  }

  void run() {
    if (!is_same_film_ && !own_alone_) warn_of_losses();
    Value timed = Value::table();
    for (const char* key : {"from", "to", "piece"}) {
      if (const Value* chosen = (own_alone_ || replaces(key) ? own_ : moved_).find(key)) timed.set(key, *chosen);
    }
    timed.set("cue", cues());
    timed.set("picture", corrections());
    score_.set_timed(timed);
    if (heritage_.fits) return;
    for (const Value& layer : items_at(score_.root(), {"layer"})) carry_strokes(layer);
  }

 private:
  double duration() const { return reading_.clock.duration(); }

  std::vector<Cue> read(std::vector<Value> cues) const {
    Value timed = Value::table();
    timed.set("cue", Value::list(std::move(cues)));
    return read_cues(settings_of(timed, duration()).tables("cue"), reading_);
  }

  std::vector<Value> said(const std::vector<std::string>& path) const {
    std::vector<Value> all;
    for (const Value& cut : said_) std::ranges::copy(items_at(cut, path), std::back_inserter(all));
    return all;
  }

  void warn_of_losses() const {
    for (const char* sort : {"cue", "piece"}) {
      const auto lost = std::ranges::count_if(items_at(old_, {sort}),
                                              [&](const Value& table) { return follower_.is_cut_away(table); });
      if (lost > 0)
        heritage_.watch->warn(fmt::format("{}: {} of its {}s lay in picture that this cut does not have",
                                          file_.score.origin.source, lost, sort));
    }
  }

  // A flag is typed for this run, so it always means this cut.
  bool replaces(const std::string& key) const {
    const Value typed = open_ended(own_, duration());
    const Value* own = typed.find(key);
    if (own == nullptr) return false;
    return (own->is_number() && own->origin.source.starts_with("--")) ||
           std::ranges::none_of(said_, [&](const Value& cut) {
             return cut.find(key) != nullptr && cut.find(key)->typed() == own->typed();
           });
  }

  // What one of the score's lists has that is new to the take.
  std::vector<Value> news(const std::vector<std::string>& path) const {
    const std::vector<Value> own = items_at(own_, path);
    const std::vector<Value> typed = items_at(open_ended(own_, duration()), path);
    const std::vector<Value> known = said(path);
    const std::vector<Value> moved = items_at(moved_, path);
    std::vector<Value> fresh;
    for (size_t i = 0; i < own.size(); ++i) {
      if (!is_among(typed[i], known) && !is_among(own[i], moved)) fresh.push_back(own[i]);
    }
    return fresh;
  }

  // A new cue that a lock leaves unheard is not kept, or it would pass for played once the lock had gone.
  void drop_locked(std::vector<Value>& all, int first_new) const {
    const std::vector<Cue> cues = read(all);
    for (int i = count(cues) - 1; i >= first_new && !heritage_.fits; --i) {
      const Cue& cue = cues[i];
      const Span span{cue.start, cue.is_span() ? cue.end : cue.start + 1};
      const auto covers = [&](const Cue& lock) { return lock.locks && span.within(lock) == span; };
      if (cue.locks || cue.silence || cue.layers || (!cue.is_span() && cue.hit == 0) ||
          std::ranges::none_of(cues, covers))
        continue;
      heritage_.watch->warn(fmt::format("{}: this cue lies in a locked span, and is left out", all[i].origin.text()));
      all.erase(all.begin() + i);
    }
  }

  Value cues() {
    const std::vector<Value> own = items_at(own_, {"cue"});
    const std::vector<Value> moved = items_at(moved_, {"cue"});
    std::vector<Value> all = own;
    if (!own_alone_ && (own_.find("cue") == nullptr || !own.empty())) {
      const std::vector<Value> fresh = news({"cue"});
      all = moved;
      std::erase_if(all, [&](const Value& kept) {
        return std::ranges::any_of(fresh, [&](const Value& cue) { return overrules(cue, kept); }) &&
               !is_among(kept, own);
      });
      all.insert(all.end(), fresh.begin(), fresh.end());
      drop_locked(all, count(all) - count(fresh));
    }
    std::vector<Value> dropped = moved;
    std::erase_if(dropped, [&](const Value& cue) { return is_among(cue, all); });
    heritage_.withdrawn = read(dropped);
    for (const Value& cue : all) {
      if (is_among(cue, moved)) heritage_.played.insert(cue.typed());
    }
    return Value::list(std::move(all));
  }

  Value corrections() {
    Value picture = Value::table();
    for (const char* key : {"cuts", "not_cuts", "impacts", "not_impacts"}) {
      const std::vector<Value> moved = items_at(moved_, {"picture", key});
      std::vector<Value> all = own_alone_ ? items_at(own_, {"picture", key}) : moved;
      if (!own_alone_) std::ranges::copy(news({"picture", key}), std::back_inserter(all));
      revise_for(all, moved);
      revise_for(moved, all);
      if (!all.empty()) picture.set(key, Value::list(std::move(all)));
    }
    return picture;
  }

  // The bar of a correction that is new, or gone, is written again, as it would be for a hit.
  void revise_for(const std::vector<Value>& moments, const std::vector<Value>& unless_among) {
    for (const Value& moment : moments) {
      if (is_among(moment, unless_among)) continue;
      heritage_.withdrawn.push_back({{reading_.clock.samples(moment.number), reading_.clock.length()}});
      heritage_.withdrawn.back().hit = 0.5;
    }
  }

  void carry_strokes(const Value& layer) {
    const auto typed = [](const std::vector<Value>& strokes) {
      std::set<std::string> all;
      for (const Value& stroke : strokes) all.insert(stroke.typed());
      return all;
    };
    std::vector<Value> own = items_at(layer, {"strokes"});
    if (own.empty()) return;
    const std::vector<Value> painted = items_at(file_.score, {"layer", layer.name, "strokes"});
    const std::set<std::string> last = typed(painted);
    const std::set<std::string> known = typed(said({"strokes"}));
    const auto is_known = [&](const Value& stroke) { return known.contains(stroke.typed()); };
    if (!painted.empty() && std::ranges::any_of(own, [&](const Value& stroke) {
          return is_known(stroke) && !last.contains(stroke.typed());
        })) {
      std::erase_if(own, is_known);
      own.insert(own.begin(), painted.begin(), painted.end());
    } else if (is_same_film_) {
      return;
    }
    Value moved = Value::list();
    for (const Value& stroke : own) {
      const bool moves = !is_same_film_ && last.contains(stroke.typed());
      std::ranges::move(moves ? follower_.strokes(stroke) : std::vector{stroke}, std::back_inserter(moved.items));
    }
    score_.adjust({"layer", layer.name, "strokes"}, std::move(moved), layer.find("strokes")->origin.source);
  }

  ScoreFile& score_;
  const TakeFile& file_;
  const Follower& follower_;
  const Reading& reading_;
  Heritage& heritage_;
  bool is_same_film_;
  bool own_alone_;
  Value own_;
  Value old_;                // the take's
  Value moved_;              // the same, on this cut
  std::vector<Value> said_;  // for each cut so far
};

}  // namespace

void carry_times(ScoreFile& score, const TakeFile& file, const Follower& follower, const Reading& reading,
                 Heritage& heritage) {
  Carrier(score, file, follower, reading, heritage).run();
}

}  // namespace sonoreel
