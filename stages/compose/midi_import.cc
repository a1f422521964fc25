#include "stages/compose/midi_import.h"

#include <set>
#include <tuple>

#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/compose/midi.h"
#include "stages/compose/transposition.h"

namespace sonoreel {
namespace {

// A DAW rounds times to its own ticks, by up to this many seconds.
constexpr double kRounding = 0.002;

using Hand = std::vector<MidiSong::Key>;

Sample sample_of(const MidiSong& song, double beat, const Clock& clock) {
  return clock.samples(std::min(song.seconds(beat), 2 * limits::kFilmSeconds));
}

// The chords move with their beats.
void follow_tempo(const MidiSong& song, const Clock& clock, Take& take) {
  std::vector<Sample> beats = {0};
  while (beats.back() < clock.length() - (count(beats) == count(take.beats) ? clock.samples(kRounding) : 0) ||
         beats.size() < 2) {
    if (count(beats) > limits::kBeats)
      throw UsageError("{}: over this film it has more than the limit of {} beats", song.name, limits::kBeats);
    beats.push_back(sample_of(song, count(beats), clock));
  }
  const auto is_near = [&](Sample a, Sample b) { return std::abs(a - b) <= clock.samples(kRounding); };
  if (std::ranges::equal(beats, take.beats, is_near)) return;

  beats.back() = std::max(beats.back(), clock.length());
  for (ChordSpan& span : take.chords) span.start = sample_of(song, take.beat_at(span.start), clock);
  drop_repeats(take.chords, &ChordSpan::start);
  std::erase_if(take.chords, [&](const ChordSpan& span) { return span.start >= clock.length(); });
  for (size_t i = 0; i < take.chords.size(); ++i)
    take.chords[i].end = i + 1 < take.chords.size() ? take.chords[i + 1].start : clock.length();
  take.beats = std::move(beats);
  take.tempo = 60 * (count(take.beats) - 1) / clock.seconds(take.beats.back());
  for (Piece& piece : take.pieces) piece.tempo = take.tempo;
  take.bars.clear();
  for (int beat = 0, last = count(take.beats) - 1; beat < last; beat += take.bars.back().beats)
    take.bars.push_back({beat, std::min(std::prev(song.metres.upper_bound(beat + 0.5))->second, last - beat)});
}

// When a chair has played, and each of its pitches.
class Past {
 public:
  explicit Past(const std::vector<Note>& notes) {
    for (const Note& note : notes) starts_[note.pitch].insert(note.start), starts_[kAny].insert(note.start);
  }

  static constexpr int kAny = -1;
  // In samples, to its nearest note of that pitch; infinite if it has none.
  double distance(int pitch, Sample at) const {
    const auto found = starts_.find(pitch);
    if (found == starts_.end()) return INFINITY;
    const auto next = found->second.lower_bound(at);
    const Sample later = next != found->second.end() ? *next - at : INT64_MAX;
    return static_cast<double>(next != found->second.begin() ? std::min(later, at - *std::prev(next)) : later);
  }

 private:
  std::map<int, std::set<Sample>> starts_;
};

// Which keys each chair plays, and what is left over.
class Dealer {
 public:
  explicit Dealer(const std::vector<Chair>& chairs) : hands(chairs.size()), chairs_(chairs) {
    std::vector<Part> parts;
    for (const Chair& chair : chairs) {
      parts.push_back(chair.performance.part);
      played_.emplace_back(chair.notes);
    }
    channels_ = midi_channels(parts);
  }

  // Tracks of one name go to that layer's chairs in turn, and any more to its last.
  bool deal_by_name(const MidiSong::Track& track) {
    int chosen = -1;
    for (int i = 0; i < count(chairs_) && (chosen < 0 || hands[chosen]); ++i) {
      if (lower(trim(chairs_[i].layer)) == lower(track.name)) chosen = i;
    }
    if (chosen < 0) return false;
    Hand& hand = hands[chosen] ? *hands[chosen] : hands[chosen].emplace();
    hand.insert(hand.end(), track.keys.begin(), track.keys.end());
    return true;
  }

  // The drums share a channel, and so do other chairs past the fifteenth. A key goes to the one that has played it
  // nearest in time. Failing that a drum goes to the first that could play it, and a note to whoever is playing then.
  bool deal_by_channel(const MidiSong::Key& key, Sample at, int sample_rate) {
    constexpr double kNever = 1e12;
    const Part drum = key.pitch <= kKickNote ? Part::kKick : Part::kTick;
    int chosen = -1;
    double least = INFINITY;
    for (int i = 0; i < count(chairs_); ++i) {
      const Performance& own = chairs_[i].performance;
      const bool could = !is_drum(own.part) || (key.pitch >= own.lowest && key.pitch <= own.highest);
      if (channels_[i] != key.channel || !could) continue;
      const double miss = is_drum(own.part)
                              ? std::min(played_[i].distance(key.pitch, at), own.part == drum ? kNever : 2 * kNever)
                              : std::min({played_[i].distance(key.pitch - own.transpose, at),
                                          played_[i].distance(Past::kAny, at) + sample_rate, kNever});
      if (miss < least) least = miss, chosen = i;
    }
    if (chosen >= 0) (hands[chosen] ? *hands[chosen] : hands[chosen].emplace()).push_back(key);
    return chosen >= 0;
  }

  std::vector<std::optional<Hand>> hands;

 private:
  const std::vector<Chair>& chairs_;
  std::vector<int> channels_;
  std::vector<Past> played_;
};

// Gives back what a MIDI file cannot hold of a note that is the take's own.
void restore(Note& note, const std::vector<Note>& own, Sample rounding) {
  for (auto old = std::ranges::lower_bound(own, note.start - rounding, {}, &Note::start);
       old != own.end() && old->start <= note.start + rounding; ++old) {
    if (old->pitch != note.pitch) continue;
    note = {old->start, std::abs(old->end - note.end) <= rounding ? old->end : note.end, note.pitch,
            midi_velocity(*old) == midi_velocity(note) ? old->velocity : note.velocity, old->pan};
    return;
  }
}

}  // namespace

void play_from(const MidiSong& song, const std::vector<Chair>& chairs, const Clock& clock, Take& take, Watch& watch) {
  Dealer dealer(chairs);
  std::set<std::string> strays;
  for (size_t i = 0; i < song.tracks.size(); ++i) {
    const MidiSong::Track& track = song.tracks[i];
    if (dealer.deal_by_name(track)) continue;
    for (const MidiSong::Key& key : track.keys) {
      if (song.is_one_track && dealer.deal_by_channel(key, sample_of(song, key.start, clock), clock.rate())) continue;
      strays.insert(song.is_one_track    ? fmt::format("channel {}", key.channel + 1)
                    : track.name.empty() ? fmt::format("track {}", i + 1)
                                         : fmt::format("track \"{}\"", track.name));
    }
  }
  std::vector<std::string> layers(chairs.size());
  std::ranges::transform(chairs, layers.begin(), &Chair::layer);
  drop_repeats(layers);
  if (std::ranges::none_of(dealer.hands, [](const auto& hand) { return hand && !hand->empty(); })) {
    throw UsageError("{}: none of its notes is in a track named after a layer{}; the layers that play notes are {}",
                     song.name, strays.empty() ? "" : ", as " + *strays.begin() + " is not",
                     layers.empty() ? "none" : join(layers));
  }
  for (const std::string& stray : strays)
    watch.warn(
        fmt::format("{}: {} matches no layer, and is not played; the layers are {}", song.name, stray, join(layers)));

  Transposition transposition(take);
  int late = 0;
  int offstage = 0;
  for (int i = 0; i < count(chairs); ++i) {
    const auto& [layer, performance, own, stage] = chairs[i];
    if (!dealer.hands[i] && !own.empty())
      watch.warn(fmt::format("{}: it has no track for the layer \"{}\", which is silent", song.name, layer));

    std::vector<Note> notes;
    int outside = 0;
    for (const MidiSong::Key& key : dealer.hands[i].value_or(Hand())) {
      Note note{sample_of(song, key.start, clock), std::min(sample_of(song, key.end, clock), clock.length()),
                key.pitch - (is_drum(performance.part) ? 0 : performance.transpose),
                square(static_cast<float>(key.velocity) / 127)};
      // Some programs give a drum's note no length.
      if (note.end == note.start) note.end = std::min(note.start + clock.rate() / 10, clock.length());
      restore(note, own, clock.samples(kRounding));
      const bool fits = note.pitch >= performance.lowest && note.pitch <= performance.highest;
      late += note.start >= clock.length() ? 1 : 0;
      offstage += note.start < clock.length() && span_at(stage, note.start) == nullptr ? 1 : 0;
      if (!is_drum(performance.part)) transposition.add(key.start, note.pitch, own);
      outside += fits ? 0 : 1;
      if (fits) notes.push_back(note);
    }
    if (outside > 0)
      watch.warn(fmt::format("{}: {} notes lie outside the range of the layer \"{}\", and are not played", song.name,
                             outside, layer));
    make_playable(notes);
    const auto fields = [](const Note& note) { return std::tuple(note.start, note.pitch, note.end, note.velocity); };
    const auto sorted = [&](std::vector<Note> all) { return std::ranges::sort(all, {}, fields), all; };
    if (!std::ranges::equal(sorted(notes), sorted(own), {}, fields, fields))
      take.edited[{layer, performance.part}] = std::move(notes);
  }
  if (late > 0) watch.warn(fmt::format("{}: {} notes start after the film's end, and are not played", song.name, late));
  if (offstage > 0) {
    watch.warn(
        fmt::format("{}: {} notes start outside the in and out points or their piece, and are not heard; move those "
                    "with --from, --to or [[piece]]",
                    song.name, offstage));
  }
  transposition.apply(take);
  follow_tempo(song, clock, take);
}

}  // namespace sonoreel
