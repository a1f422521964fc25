// The parts that keep time: bass, arpeggio and drums. Each material has its own patterns, which fill out as the
// intensity rises and thin out as it falls.
#include <string_view>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// A pattern has a digit for each half beat of a bar: how much drive, from 0 to 9, it takes for that note to be played.
// A dot is never played.
using Pattern = std::string_view;

struct Step {
  const Section& section;
  const Bar& bar;
  int bar_number;  // within the section
  int half;        // within the bar
  double beat;
  Sample at;
  double intensity;
  double drive;  // intensity and density together, from 0 to 9

  // Whether the pattern has a note here, or `ahead` half beats later in the same bar.
  bool in(Pattern pattern, int ahead = 0) const {
    const char mark = pattern[(half + ahead) % pattern.size()];
    return mark != '.' && mark - '0' <= drive;
  }
  double stress() const { return half == 0 ? 1 : half % 4 == 0 ? 0.85 : half % 2 == 0 ? 0.72 : 0.58; }
};

// Calls play(step) on every half beat before the final chord at which the part is in the arrangement.
template <class Play>
void for_each_step(const Draft& draft, Part part, Play play) {
  for (const Section& section : draft.music.sections) {
    int number = 0;
    for (const Bar& bar : draft.bars_of(section)) {
      for (int half = 0; half < 2 * bar.beats; ++half) {
        const double beat = bar.first_beat + half / 2.0;
        const Sample at = draft.music.time_of(beat);
        // A part that a cue asks for is always heard, however calm the moment, and to the very end.
        const bool asked = draft.is_cast(at) && part != Part::kBass;
        if ((at >= draft.cadence && !asked) || !draft.plays(part, at)) continue;
        const double intensity = draft.music.intensity_at(at);
        const double drive = std::max(asked ? 3.0 : 0.0, 9 * intensity + 10 * (draft.direction.density - 0.5));
        play(Step{section, bar, number, half, beat, at, intensity, drive});
      }
      ++number;
    }
  }
}

// The material's own pattern, and on every second visit its neighbour in the list.
template <size_t kCount>
Pattern pattern_for(const Draft& draft, const Section& section, std::string_view what,
                    const std::array<Pattern, kCount>& patterns) {
  return patterns[(draft.random_for(what, section).below(kCount) + section.visit / 2) % kCount];
}

// The height, from 0 to 1, of the brightest spot in one of eight columns of the frame.
double brightest_height(const Raster& frame, int column) {
  const Raster coarse = frame.resized(8, 6);
  int best = 0;
  for (int y = 1; y < coarse.height; ++y)
    best = coarse.pixel(column % 8, y).luma() > coarse.pixel(column % 8, best).luma() ? y : best;
  return 1 - best / (coarse.height - 1.0);
}

int chord_step(const Chord& chord, int note, int steps) {
  for (; steps != 0; steps += steps > 0 ? -1 : 1) {
    do {
      note += steps > 0 ? 1 : -1;
    } while (!chord.holds(note));
  }
  return note;
}

}  // namespace

void write_bass(Draft& draft) {
  constexpr std::array<Pattern, 4> kPatterns = {"0..58.6.", "0.8.5.87", "0..6..58", "09795978"};
  constexpr int kLowest = 29;
  const Take& music = draft.music;
  std::vector<Note>& notes = draft.music.notes[Part::kBass];
  int last = 36;
  const auto bass_of = [&](const Chord& chord) {
    const int low = note_from(kLowest, chord.bass);
    return low < kLowest + 4 && std::abs(low + 12 - last) < std::abs(low - last) ? low + 12 : low;
  };
  // Each note lasts until the next, so where the pattern is thin the bass is held.
  for_each_step(draft, Part::kBass, [&](const Step& step) {
    const Sample end = music.time_of(step.beat + 0.5);
    const ChordSpan& span = music.chord_at(step.at);
    const bool holding =
        !notes.empty() && notes.back().end == step.at && span.chord.holds(notes.back().pitch) && span.start < step.at;
    if (holding && !step.in(pattern_for(draft, step.section, "bass", kPatterns))) {
      notes.back().end = std::min(end, span.end);
    } else {
      int pitch = last = bass_of(span.chord);
      // Off the downbeat it may take the fifth, or anticipate the next chord.
      if (holding && step.half > 0 && span.end == end && end < draft.cadence && step.half % 2 == 1) {
        pitch = bass_of(music.chord_at(end).chord);
      } else if (holding && step.half >= 5 && span.chord.holds(pitch + 7) && step.bar_number % 2 == 1) {
        pitch += pitch > kLowest + 6 ? -5 : 7;
      }
      draft.add(Part::kBass, step.at, std::min(end, span.end), pitch, mix(step.stress(), 1.0, 0.5));
    }
    if (span.end < end && span.end < draft.cadence)
      draft.add(Part::kBass, span.end, end, last = bass_of(music.chord_at(span.end).chord), 0.9);
  });
  if (draft.plays(Part::kBass, draft.cadence) || !draft.is_cast(draft.cadence)) {
    for (const ChordSpan& span : music.chords) {
      if (span.end > draft.cadence)
        draft.add(Part::kBass, std::max(span.start, draft.cadence), span.end, bass_of(span.chord), 0.85);
    }
  }
}

void write_arp(Draft& draft) {
  constexpr std::array<Pattern, 5> kPatterns = {"06251726", "0.41.526", "07163528", "0538.146", "0632.715"};
  constexpr std::array<std::array<int, 8>, 4> kShapes = {
      {{0, 1, 2, 3, 2, 1, 2, 1}, {0, 2, 1, 3, 0, 2, 1, 2}, {3, 2, 0, 3, 2, 0, 2, 1}, {0, 2, 3, 2, 1, 2, 4, 2}}};
  const Take& music = draft.music;
  Random random = draft.random.fork("arp");
  Raster frame;
  int last = 0;
  for_each_step(draft, Part::kArp, [&](const Step& step) {
    if (step.half == 0 || frame.bytes.empty()) frame = draft.frames.read(draft.clock.frame_at(step.at));
    if (!step.in(pattern_for(draft, step.section, "arp", kPatterns))) return;
    // The figure is the material's, and the brightest spot under each note bends it.
    const Chord& chord = music.chord_at(step.at).chord;
    const auto& shape =
        kShapes[(draft.random_for("figure", step.section).below(kShapes.size()) + step.section.visit) % kShapes.size()];
    const int bottom = chord.nearest_note(std::min(step.section.pad_centre - 1, 73));
    int pitch = chord_step(chord, bottom, shape[step.half % 8] + nearest(2 * brightest_height(frame, step.half)) - 1);
    if (pitch == last) pitch = chord_step(chord, pitch, 1);
    const double velocity = step.stress() * random.between(0.85, 1);
    draft.add(Part::kArp, step.at, music.time_of(step.beat + 1), last = pitch, velocity);
    if (step.drive > 10 && step.half % 4 != 0) {
      draft.add(Part::kArp, music.time_of(step.beat + 0.25), music.time_of(step.beat + 0.75),
                chord_step(chord, pitch, 2), 0.7 * velocity);
    }
  });
}

void write_drums(Draft& draft) {
  constexpr std::array<Pattern, 4> kKicks = {"2...5..8", "2..6..5.", "2...58..", "2.9.5.98"};
  constexpr std::array<Pattern, 3> kTicks = {"..27..28", ".7376737", "..3.7.38"};
  constexpr int kKickNote = 36;
  constexpr int kTickNote = 42;
  Random random = draft.random.fork("drums");
  for_each_step(draft, Part::kKick, [&](const Step& step) {
    if (step.in(pattern_for(draft, step.section, "kick", kKicks)))
      draft.add(Part::kKick, step.at, draft.music.time_of(step.beat + 0.5), kKickNote, step.stress());
  });
  for_each_step(draft, Part::kTick, [&](const Step& step) {
    if (!step.in(pattern_for(draft, step.section, "tick", kTicks))) return;
    draft.add(Part::kTick, step.at, draft.music.time_of(step.beat + 0.4), kTickNote,
              (step.half % 4 == 2 ? 0.75 : 0.42) * random.between(0.8, 1));
  });
}

}  // namespace sonoreel
