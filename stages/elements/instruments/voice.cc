// Plays one of the composer's parts.
#include "stages/compose/take.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/striker.h"

namespace sonoreel {
namespace {

class Voice : public Instrument, private Plate {
 public:
  Voice(const Settings& settings, Patchbay& bay)
      : transpose_(settings.integer("transpose")),
        notes_(bay.perform(
            {settings.choice<Part>("part"), transpose_, settings.integer("lowest"), settings.integer("highest")})),
        striker_(settings, bay),
        spread_(settings.number("spread")),
        ring_(bay.clock().samples(settings.number("ring"))),
        grid_(ColumnGrid::per_second(50, bay.clock().rate())) {
    for (const Note& note : notes_) longest_ = std::max(longest_, note.end - note.start);
    if (notes_.empty()) return;
    // Its sheet has a row for each semitone, from just below its lowest note to its highest note's third harmonic.
    const auto [low, high] = std::ranges::minmax(notes_, {}, &Note::pitch);
    lowest_ = nearest(striker_.timbre().span(low.pitch + transpose_).first) - 2;
    highest_ = nearest(striker_.timbre().span(high.pitch + transpose_).second) + 1;
  }

  void render(Block& block) override {
    for (; next_ < notes_.size() && notes_[next_].start < block.end(); ++next_) striker_.add(strike_of(notes_[next_]));
    striker_.render(block);
  }

  std::optional<Sheet> sheet() const override { return Sheet{*this, highest_ - lowest_ + 1, grid_}; }

 private:
  Strike strike_of(const Note& note) const {
    // Round the circle of fifths, so that the notes of any chord or run fall on both sides.
    const double place = std::sin(kTurn * 7 * note.pitch / 12 + 1);
    return {note.start, note.end + ring_, 1.0 * note.pitch + transpose_, note.velocity,
            note.pan ? *note.pan : spread_ * place};
  }

  void read(Sample at, std::span<float> lines) const override {
    std::ranges::fill(lines, 0);
    const Sample tail = ring_ + striker_.release();
    const auto last = std::ranges::upper_bound(notes_, at, {}, &Note::start);
    for (auto note = std::ranges::lower_bound(notes_, at - longest_ - tail, {}, &Note::start); note < last; ++note) {
      if (at < note->end + tail) striker_.draw(strike_of(*note), at, lowest_, lines);
    }
  }

  int transpose_;
  std::vector<Note> notes_;
  Striker striker_;
  double spread_;
  Sample ring_;
  ColumnGrid grid_;
  Sample longest_ = 0;
  int lowest_ = 0;
  int highest_ = 127;
  size_t next_ = 0;
};

}  // namespace

InstrumentKind voice_kind() {
  return {
      {"voice",
       "Plays one of the composer's parts. Each note is a small sonograph of its partials, struck on its exact sample.",
       Keys{key::choice("part", part_names(), "Whose notes.").required(),
            key::text("instrument", "an instrument's name",
                      "Fills in the keys that the layer leaves out; `sonoreel keys instruments` lists them."),
            key::integer("lowest", 0, {0, 127},
                         "Leave out the part's notes below this, as to give the snare a layer of its own."),
            key::integer("highest", 127, {0, 127}, "And those above this."),
            key::integer("transpose", 0, {-48, 48, "semitones"}, "Play them this much higher."),
            key::number("spread", 0, {0, 1}, "Scatters the notes across the stereo field, by pitch."),
            key::number("ring", 0, {0, 30, "s"}, "Holds every note this much longer, like a sustain pedal.")} +
           Striker::keys(1.5)},
      construct<Voice>};
}

}  // namespace sonoreel
