#include "stages/compose/take.h"

#include <utility>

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
  const Span* rise = span_at(rises, sample);
  return rise == nullptr ? 0 : Ratio{sample - rise->start, rise->length()}.value();
}

std::vector<Note> Take::notes_of(const std::string& layer, const Performance& performance) const {
  const auto own = edited.find({layer, performance.part});
  std::vector<Note> played = own != edited.end() ? own->second : notes[performance.part];
  std::erase_if(played,
                [&](const Note& note) { return note.pitch < performance.lowest || note.pitch > performance.highest; });
  return played;
}

std::vector<Theme> Take::themes() const {
  std::vector<Theme> all;
  std::vector<bool> heard(motifs.size());
  for (const Section& section : sections) {
    if (!heard[section.material]) all.push_back({section.look, motifs[section.material]});
    heard[section.material] = true;
  }
  return all;
}

Take Take::retimed(int rate, double stretch) const {
  Take take = *this;
  if (rate == sample_rate && stretch == 1) return take;
  const auto move = [factor = stretch * rate / sample_rate](Sample& at) {
    at = std::llround(static_cast<double>(at) * factor);
  };
  const auto move_all = [&](auto& spans) {
    for (auto& span : spans) move(span.start), move(span.end);
  };
  move_all(take.pieces), move_all(take.shots), move_all(take.sections), move_all(take.chords), move_all(take.rises);
  for (auto& line : take.notes) move_all(line);
  for (auto& [layer, line] : take.edited) move_all(line);
  for (Piece& piece : take.pieces) move(piece.cadence), piece.tempo /= stretch;
  for (int i = 1; i < count(beats); ++i) {
    move(take.beats[i]);
    take.beats[i] = std::max(take.beats[i], take.beats[i - 1] + 1);
  }
  take.intensity.resize(static_cast<size_t>(std::ceil(count(intensity) * stretch)));
  for (int i = 0; i < count(take.intensity) && stretch != 1; ++i)
    take.intensity[i] =
        static_cast<float>(intensity_at(std::llround((i + 0.5) / stretch * sample_rate / kIntensityRate)));
  take.tempo /= stretch;
  take.sample_rate = rate;
  return take;
}

int Materials::number_of(const Theme& theme) {
  for (auto [known, end] = by_look_.equal_range(theme.look); known != end; ++known) {
    if (take_.motifs[known->second] == theme.motif) return known->second;
  }
  take_.motifs.push_back(theme.motif);
  return by_look_.emplace(theme.look, count(take_.motifs) - 1)->second;
}

void make_playable(std::vector<Note>& notes) {
  const auto is_empty = [](const Note& note) { return note.start < 0 || note.end <= note.start; };
  std::erase_if(notes, is_empty);
  std::ranges::stable_sort(notes, {}, &Note::start);
  std::array<Note*, 128> sounding{};
  for (Note& note : notes) {
    note.velocity = static_cast<float>(std::round(1e5 * note.velocity) / 1e5);
    if (note.pan) note.pan = static_cast<float>(std::round(1e3 * *note.pan) / 1e3);
    if (Note* before = std::exchange(sounding[note.pitch], &note); before != nullptr && before->end > note.start) {
      before->end = note.start;
      if (before->start == note.start) note.velocity = std::max(note.velocity, before->velocity);
    }
  }
  std::erase_if(notes, is_empty);
}

Span Take::bars_around(Span span) const {
  const auto bar_at = [&](Sample at) {
    return std::ranges::upper_bound(bars, std::max<Sample>(at, 0), {},
                                    [&](const Bar& bar) { return beats[bar.first_beat]; })[-1];
  };
  const Bar last = bar_at(span.end - 1);
  return {beats[bar_at(span.start).first_beat], beats[last.first_beat + last.beats]};
}

}  // namespace sonoreel
