// How an ensemble comes by its music: its pieces, its cues, and what it asks of the composer.
#include <fmt/format.h>

#include <filesystem>

#include "pipeline/score/ensemble.h"
#include "pipeline/score/heritage.h"
#include "pipeline/score/presets.h"
#include "pipeline/score/score_sources.h"
#include "pipeline/score/timed.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/compose/midi_import.h"

namespace sonoreel {
namespace {

// Enough for a rehearsal's elements to look things up in.
Take placeholder(const Clock& clock) {
  Take music;
  music.sample_rate = clock.rate();
  music.sections = {{0, clock.length()}};
  music.beats = {0, clock.length()};
  music.chords = {{0, clock.length(), music.key.chord_on(0), music.key}};
  music.intensity = {0};
  return music;
}

// What a piece asks for that would change its notes.
std::string recipe_of(const std::optional<Settings>& piece) {
  std::vector<std::string> asked;
  for (const char* key : {"style", "key", "tempo", "seed", "theme"}) {
    if (piece && piece->has(key))
      asked.push_back(fmt::format("{} = {}", key,
                                  key == std::string("style") ? std::filesystem::path(piece->text(key)).stem().string()
                                                              : piece->value(key).typed()));
  }
  return join(asked);
}

// The take's key, pace and tunes, wherever the score leaves them open.
void fit_to(const Take& take, Direction& direction) {
  constexpr double kLeeway = 1.05;
  direction.themes = take.themes();
  if (!direction.key && direction.chords.empty()) direction.key = take.key;
  direction.slowest = std::clamp(take.tempo, 30.0, 300.0) / kLeeway;
  direction.fastest = direction.slowest * square(kLeeway);
}

bool is_layer_of_a_style(const std::string& name) {
  return std::ranges::any_of(styles(), [&](const Preset& style) {
    std::vector<std::string> files;
    return read_style(Value::of(style.name), files).find("layer")->find(name) != nullptr;
  });
}

void inherit(const Heritage& heritage, const std::vector<Cue>& cues, Direction& direction) {
  if (heritage.speech) direction.speech = heritage.speech();
  if (heritage.take && heritage.fits) fit_to(heritage.take->music, direction);
  if (heritage.take && !heritage.fits)
    direction.kept = passages_of(heritage.take->music, heritage.take->kinship.matches);
  direction.withdrawn = heritage.withdrawn;
  const bool revises = !direction.kept.empty() &&
                       (!heritage.withdrawn.empty() ||
                        !std::ranges::all_of(cues, [](const Cue& cue) { return cue.is_played || cue.locks; }));
  for (const Cue& cue : cues) {
    if (!cue.locks || (cue.take.empty() && !revises)) continue;
    const KeptTake& lock = cue.take.empty() ? heritage.take.value() : heritage.locks.at(cue.take);
    for (Passage passage : passages_of(lock.music, lock.kinship.matches)) {
      // Its seams have to fall outside the span, and none in its last chord.
      Span bars = lock.music.bars_around(cue.moved(-passage.shift)).moved(passage.shift);
      if (bars.end > passage.piece->cadence + passage.shift) bars.end = passage.end;
      if (passage.within(cue).is_empty()) continue;
      static_cast<Span&>(passage) = passage.within(bars);
      direction.locked.push_back(passage);
    }
  }
}

}  // namespace

void Ensemble::bill_pieces() {
  const std::vector<Settings> tables = top_.tables("piece");
  const auto players_of = [&](const Settings& piece) {
    if (!piece.has("style") || is_auto(&piece.value("style"))) return this;
    const ScoreFile own = score_.in_style(piece.value("style"));
    if (own.style() == score_.style() && score_.has_style()) return this;
    for (const auto& guest : guests_) {
      if (guest->score_.style() == own.style()) return guest.get();
    }
    if (count(guests_) == limits::kStyles)
      piece.fail("style", fmt::format("is past the limit of {} styles", limits::kStyles));
    return guests_.emplace_back(new Ensemble(own, supplies_, known_, heritage_, this)).get();
  };
  std::vector<Ensemble*> players;
  for (const Settings& piece : tables) key_of(piece), players.push_back(players_of(piece));
  for (const auto& [place, table] : place_pieces(top_, supplies_.reading()))
    billings_.push_back(
        {place, table < 0 ? std::nullopt : std::optional(tables[table]), table < 0 ? this : players[table]});
  // A rehearsal cannot tell where the pieces lie, so everyone plays in it.
  if (!known_) {
    billings_.clear();
    for (size_t i = 0; i < tables.size(); ++i) billings_.push_back({{{0, clock().length()}}, tables[i], players[i]});
    if (tables.empty()) billings_.push_back({{{0, clock().length()}}, std::nullopt, this});
  }
  if (billings_.empty()) {
    top_.fail(top_.has("from") ? "from"
              : top_.has("to") ? "to"
                               : "piece",
              fmt::format("leaves no music in the film, which ends at {}{}", clock_time(clock().duration()),
                          tables.empty() ? "" : "; music plays only in its pieces"));
  }
  for (const char* key : {"cuts", "not_cuts", "impacts", "not_impacts"})
    moments_of(top_.table("picture"), key, supplies_.reading());
}

void Ensemble::take_cues() {
  const std::vector<Settings> tables = top_.tables("cue");
  cues_ = read_cues(tables, supplies_.reading());
  for (size_t i = 0; i < cues_.size(); ++i) {
    Cue& cue = cues_[i];
    cue.is_played = heritage_ != nullptr && heritage_->played.contains(top_.value("cue").items[i].typed());
    if (cue.silence && !cue.is_empty()) silences_.add(cue);
    for (const std::string& name : tables[i].texts("layers")) {
      const auto has_it = [&](const auto& guest) { return std::ranges::count(guest->layers_.names(), name) > 0; };
      // The film may yet choose a style that has it.
      const auto may_come = [&] { return score_.style() == "auto" && is_layer_of_a_style(name); };
      if (host_ == nullptr && !has_it(this) && std::ranges::none_of(guests_, has_it) && !may_come())
        layers_.find(name, tables[i], "layers");
      if (!known_ || !known_->contains(prefix_ + name)) continue;
      for (const Performance& performance : known_->at(prefix_ + name)) cue.parts[performance.part] = true;
    }
  }
  if (heritage_ != nullptr) cues_.insert(cues_.end(), heritage_->hits.begin(), heritage_->hits.end());
}

std::vector<Span> Ensemble::pieces() const {
  std::vector<Span> all(billings_.size());
  std::ranges::transform(billings_, all.begin(), &Billing::place);
  return all;
}

std::vector<const ScoreFile*> Ensemble::guest_scores() const {
  std::vector<const ScoreFile*> scores(guests_.size());
  std::ranges::transform(guests_, scores.begin(), [](const auto& guest) { return &guest->score_; });
  return scores;
}

Direction Ensemble::direction(const std::optional<Settings>& piece) {
  Value table = top_.has("compose") ? top_.value("compose") : Value::table();
  for (const char* key : {"key", "tempo"}) {
    if (piece && piece->has(key)) table.set(key, piece->value(key));
  }
  const Settings settings(table, Direction::keys(), "compose", top_.duration());
  Direction direction = Direction::read(settings);
  if (settings.has("motif"))
    direction.motif_path = [&motif = Patchbay::path(settings, "motif")](Sample at) { return motif.at(at); };
  direction.writing = read_writings(top_);
  direction.cues = cues_;
  // Muted layers count too, so that muting one does not rewrite the others.
  for (const std::string& layer : layers_.names()) {
    if (!known_ || !known_->contains(prefix_ + layer)) continue;
    for (const Performance& performance : known_->at(prefix_ + layer)) direction.played[performance.part] = true;
  }
  return direction;
}

Commission Ensemble::commission(const Billing& billing) {
  const std::optional<Settings>& piece = billing.table;
  const Random seeded = random();
  Commission asked{billing.place, billing.players->direction(piece),
                   (piece && piece->has("seed") ? Random(piece->integer("seed")) : seeded).fork("compose")};
  if (piece && piece->has("style")) asked.style = billing.players->score_.style();
  if (piece && piece->has("theme"))
    asked.theme = piece->value("theme").is_text() ? piece->text("theme") : piece->value("theme").typed();
  asked.recipe = recipe_of(piece);
  if (heritage_ != nullptr) inherit(*heritage_, cues_, asked.direction);
  return asked;
}

Take Ensemble::write_music() {
  std::vector<Commission> commissions;
  commissions.reserve(billings_.size());
  for (const Billing& billing : billings_) commissions.push_back(commission(billing));
  const Reading& seen = reading();
  if (!known_) return placeholder(clock());
  Take music = compose(seen, supplies_.give(FramesNeed()), commissions);
  if (heritage_ == nullptr || !heritage_->song) return music;

  Sample written = 0;
  for (const Piece& piece : music.pieces) written += piece.length();
  for (const Match& kept : music.kept) written -= kept.length();
  const bool was_revised = heritage_->take ? heritage_->take->kinship.is_same_film && written > 0
                                           : std::ranges::any_of(cues_, &Cue::revises);
  play_from(*heritage_->song, chairs(music), clock(), music, *heritage_->watch);
  if (was_revised && !music.edited.empty()) {
    heritage_->watch->warn(
        fmt::format("{}: its notes are played in place of any that cues, pieces or in and out points have just "
                    "written; to have both, save a take with it first",
                    heritage_->song->name));
  }
  return music;
}

const Take& Ensemble::take() {
  if (host_ != nullptr) return host_->take();
  if (!take_) guarded("compose", top_.table("compose"), "motif", [&] { take_ = write_music(); });
  return take_.value();
}

}  // namespace sonoreel
