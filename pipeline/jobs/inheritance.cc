#include "pipeline/jobs/inheritance.h"

#include <utility>

#include "pipeline/jobs/carried_times.h"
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
  places.reserve(written.size());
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
