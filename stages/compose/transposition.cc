#include "stages/compose/transposition.h"

#include "stages/base/numbers.h"

namespace sonoreel {

void Transposition::add(double beat, int pitch, const std::vector<Note>& own) {
  if (beat >= count(take_.beats)) return;
  const Sample at = take_.time_of(beat);
  // Far enough to allow for quantising.
  const Sample reach = take_.sample_rate / 25;
  std::array<bool, 12> intervals{};
  for (auto old = std::ranges::lower_bound(own, at - reach, {}, &Note::start);
       old != own.end() && old->start <= at + reach; ++old)
    intervals[wrap(pitch - old->pitch, 12)] = true;
  Tally& tally = tallies_[&take_.section_at(at + reach) - take_.sections.data()];
  ++tally.notes;
  for (int by = 0; by < 12; ++by) tally.raised[by] += intervals[by] ? 1 : 0;
}

void Transposition::apply(Take& take) const {
  constexpr int kFewest = 8;
  std::vector<int> steps;
  for (const auto& [notes, raised] : tallies_) {
    // A few notes cannot show a new interval, but can bear out the last.
    const auto best = static_cast<int>(std::ranges::max_element(raised) - raised.begin());
    const int by = notes >= kFewest ? best : steps.empty() ? 0 : steps.back();
    steps.push_back(raised[by] >= 0.7 * notes ? by : 0);
  }
  const auto raise = [&](Sample at, int& pitch_class) {
    pitch_class = wrap(pitch_class + steps[&take.section_at(at) - take.sections.data()], 12);
  };
  for (ChordSpan& span : take.chords) {
    for (int* note : {&span.chord.root, &span.chord.bass, &span.key.tonic}) raise(span.start, *note);
  }
  for (Section& section : take.sections) raise(section.start, section.key.tonic);
  for (Piece& piece : take.pieces) raise(piece.cadence, piece.key.tonic);
  raise(take.pieces[0].cadence, take.key.tonic);
}

}  // namespace sonoreel
