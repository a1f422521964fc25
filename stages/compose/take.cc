#include "stages/compose/take.h"

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

int whole_beat_at(const std::vector<Sample>& beats, Sample sample) {
  return std::clamp(static_cast<int>(std::ranges::upper_bound(beats, sample) - beats.begin()) - 1, 0, count(beats) - 2);
}

}  // namespace

double Take::intensity_at(Sample sample) const {
  const double place =
      std::clamp(Ratio{sample * kIntensityRate, sample_rate}.value() - 0.5, 0.0, count(intensity) - 1.0);
  const int whole = static_cast<int>(place);
  return mix<double>(intensity[whole], intensity[std::min(whole + 1, count(intensity) - 1)], place - whole);
}

double Take::beat_at(Sample sample) const {
  const int beat = whole_beat_at(beats, sample);
  return beat + Ratio{sample - beats[beat], beats[beat + 1] - beats[beat]}.value();
}

Sample Take::time_of(double beat) const {
  const int whole = std::clamp(static_cast<int>(std::floor(beat)), 0, count(beats) - 2);
  return beats[whole] + std::llround((beat - whole) * static_cast<double>(beats[whole + 1] - beats[whole]));
}

double Take::tempo_at(Sample sample) const {
  const int beat = whole_beat_at(beats, sample);
  return 60 * Ratio{sample_rate, beats[beat + 1] - beats[beat]}.value();
}

const ChordSpan& Take::chord_at(Sample sample) const { return item_at(chords, sample); }
const Section& Take::section_at(Sample sample) const { return item_at(sections, sample); }

double Take::rise_at(Sample sample) const {
  const auto rise = std::ranges::upper_bound(rises, sample, {}, &std::pair<Sample, Sample>::second);
  return rise == rises.end() ? 0 : unit(Ratio{sample - rise->first, rise->second - rise->first}.value());
}

std::vector<Note> Take::notes_of(const Performance& performance) const {
  std::vector<Note> played = notes[performance.part];
  std::erase_if(played,
                [&](const Note& note) { return note.pitch < performance.lowest || note.pitch > performance.highest; });
  return played;
}

}  // namespace sonoreel
