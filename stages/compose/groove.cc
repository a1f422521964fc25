// The parts that keep time: bass, arpeggio and drums. Each plays the style's figures, busier ones as the intensity
// rises.
#include "stages/compose/draft.h"
#include "stages/compose/voicing.h"

namespace sonoreel {
namespace {

// Plays one part's figures, bar by bar.
class Player {
 public:
  Player(Draft& draft, Part part)
      : draft_(draft),
        music_(draft.music),
        part_(part),
        writing_(draft.direction.writing[part]),
        last_(writing_.centre()) {}

  void play(const Section& section) {
    const auto bars = draft_.bars_of(section);
    for (int number = 0; number < count(bars); ++number) {
      const Bar& bar = bars[number];
      // Figures change every two bars at most.
      const double drive = draft_.drive_at(section, music_.time_of(bars[number - number % 2].first_beat + bar.beats));
      const bool closes =
          number % 8 == 7 || (number % 4 == 3 && level_of(drive) == 2) || (number + 1 == count(bars) && number > 0);
      const bool fills = closes && level_of(drive) > 0 && !writing_.fills.empty();
      const auto& choices = fills ? writing_.fills : writing_.figures[level_of(drive)];
      // The material's own figure, and on every second visit its neighbour.
      Random random = draft_.random_for(part_names()[static_cast<int>(part_)], section);
      const Figure& figure =
          choices[(random.below(count(choices)) + section.visit / 2 + (fills ? number / 4 : 0)) % choices.size()];
      for (const Figure::Event& event : figure.bar(fills ? 0 : number, bar.beats, draft_.direction.beats_per_bar)) {
        const double needs = random.fork(static_cast<uint64_t>(nearest(48 * event.beat))).between(0, writing_.thinning);
        if (std::fmod(event.beat, 2) == 0 || drive >= needs || writing_.thinning == 0) sound(bar, event);
      }
    }
  }

  // The bass holds the last chord, and a part that has been playing chords or figures spreads it.
  void close() {
    const Sample at = draft_.cadence;
    if (is_drum(part_) || (!draft_.plays(part_, at) && (draft_.is_cast(at) || part_ != Part::kBass))) return;
    for (const ChordSpan& span : music_.chords) {
      if (span.end <= at || (draft_.is_cast(at) && part_ != Part::kBass)) continue;
      const Sample start = std::max(span.start, at);
      if (part_ == Part::kBass) draft_.add(part_, start, span.end, root_of(span.chord), 0.85);
      if (part_ != Part::kBass) strum(shape_of(span.chord, writing_), 'd', start, span.end, 0.75, 0.14);
    }
  }

 private:
  void sound(const Bar& bar, const Figure::Event& event) {
    const double beat = bar.first_beat + event.beat;
    const Sample written = music_.time_of(beat);
    // A part that a cue asks for is heard to the very end.
    if (!draft_.plays(part_, written) ||
        (written >= draft_.cadence && (!draft_.is_cast(written) || part_ == Part::kBass)))
      return;
    const double stress = event.beat == 0                 ? 1
                          : std::fmod(event.beat, 2) == 0 ? 0.88
                          : fraction(event.beat) == 0     ? 0.8
                          : fraction(2 * event.beat) == 0 ? 0.68
                                                          : 0.58;
    const double touch = draft_.random_at(part_, beat).between(0.88, 1) * mix(0.72, 1.0, music_.intensity_at(written));
    Sample start = draft_.played_at(part_, beat);
    Sample end = music_.time_of(writing_.rings ? std::max<double>(bar.first_beat + bar.beats, beat + event.length)
                                               : beat + event.length * writing_.gate);
    if (is_drum(part_)) return hit(event.mark, start, end, touch * mix(stress, 1.0, 0.3));

    // A note gives way to the next chord, and one that was written through the change is played again there.
    const Sample through = std::min(music_.time_of(beat + event.length - 0.4), draft_.cadence);
    for (const ChordSpan* span = &music_.chord_at(written);; start = (++span)->start) {
      play_mark(event.mark, *span, beat, start, std::min(end, span->end),
                touch * (part_ == Part::kBass ? mix(stress, 1.0, 0.5) : stress));
      if (span->end >= through) break;
    }
  }

  void hit(char mark, Sample start, Sample end, double velocity) {
    const int own = part_ == Part::kKick ? kKickNote : kTickNote;
    const int note = mark == 's' || mark == 'g' ? kSnareNote
                     : mark == 'o'              ? kOpenHatNote
                     : mark == 'c'              ? kCrashNote
                     : mark == 't'              ? kTomNote
                                                : own;
    const double weight = mark == 'm' ? 0.5 : mark == 'g' ? 0.3 : 1;
    draft_.add(part_, start, end, note, mark == 's' ? std::sqrt(velocity) : weight * velocity);
  }

  int root_of(const Chord& chord) const { return note_from(writing_.low, chord.bass); }
  int within_range(int note) const { return note > writing_.high ? note - 12 : note < writing_.low ? note + 12 : note; }

  // A step from the next chord's root, in the key.
  int approach(const ChordSpan& span, double beat) const {
    const ChordSpan& next = music_.chord_at(music_.time_of(std::floor(beat) + 1));
    if (&next == &span) return within_range(span.chord.nearest_note(root_of(span.chord) + 7));
    const int goal = root_of(next.chord);
    const int way = goal > root_of(span.chord) && goal - 2 >= writing_.low ? -1 : 1;
    return span.key.scale().holds(goal + way) ? goal + way : goal + 2 * way;
  }

  // A line of its own: the nearest other note of the chord, rising for two bars and falling for two.
  int next_in_line(const Chord& chord, double beat) const {
    const bool rises = last_ < writing_.low + 4 ||
                       (last_ < writing_.high - 4 && std::fmod(beat / draft_.direction.beats_per_bar, 4) < 2);
    int note = last_;
    do {
      note += rises ? 1 : -1;
    } while (!chord.holds(note));
    return within_range(note);
  }

  void strum(const Shape& shape, char mark, Sample start, Sample end, double velocity, double seconds) {
    // An upstroke is lighter, and catches only the top strings.
    const int notes = mark == 'u' ? std::min(shape.together, 4) : shape.together;
    for (int i = 0; i < notes; ++i) {
      const int pitch = shape.notes[mark == 'u' ? shape.together - 1 - i : i];
      const double share =
          (mark == 'u' ? 0.85 : 1) * std::pow(notes, -0.35) * (pitch == shape.notes[shape.together - 1] ? 1.1 : 1);
      draft_.add(part_, start + draft_.clock.samples(seconds * i / notes), end, pitch, velocity * share);
    }
  }

  void play_mark(char mark, const ChordSpan& span, double beat, Sample start, Sample end, double velocity) {
    const Chord& chord = span.chord;
    if (shaped_ != &span) shaped_ = &span, shape_ = shape_of(chord, writing_);
    if (mark == 'c' || mark == 'd' || mark == 'u')
      return strum(shape_, mark, start, end, velocity, mark == 'c' ? draft_.direction.looseness : 0.032);
    const int root = root_of(chord);
    const int strings = count(shape_.notes);
    int pitch = root;
    if (mark == 't') pitch = within_range(chord.nearest_note(root + 3.6));
    if (mark == 'f') pitch = within_range(chord.nearest_note(root + 7));
    if (mark == 'o') pitch = root + 12;
    if (mark == 'a') pitch = approach(span, beat);
    if (mark == 'p') pitch = note_from(writing_.low, span.key.tonic);
    if (mark == 'n') pitch = last_ = next_in_line(chord, beat);
    if (mark >= '1' && mark <= '9') {
      // On a guitar, 4, 5 and 6 are always the top three strings. Elsewhere a count past the top turns back.
      const int digit = mark - '1';
      const int index =
          writing_.voicing == Writing::Voicing::kGuitar && digit > 1 ? std::max(strings - 6 + digit, 1) : digit;
      pitch = shape_.notes[std::max(index < strings ? index : 2 * (strings - 1) - index, 0)];
    }
    draft_.add(part_, start, end, pitch, velocity);
  }

  Draft& draft_;
  const Take& music_;
  Part part_;
  const Writing& writing_;
  int last_;  // the latest note of its own line
  const ChordSpan* shaped_ = nullptr;
  Shape shape_;
};

}  // namespace

void write_figures(Draft& draft) {
  for (const Part part : {Part::kBass, Part::kArp, Part::kKick, Part::kTick}) {
    Player player(draft, part);
    for (const Section& section : draft.music.sections) {
      if (!draft.is_kept(section)) player.play(section);
    }
    player.close();
  }
}

}  // namespace sonoreel
