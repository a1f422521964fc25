// Shepard's scale as plucked notes, in time or at the pitches of one of the composer's parts.
#include "stages/compose/take.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/spiral.h"
#include "stages/elements/instruments/striker.h"

namespace sonoreel {
namespace {

class EndlessScale : public Instrument {
 public:
  EndlessScale(const Settings& settings, Patchbay& bay)
      : clock_(bay.clock()),
        spiral_(settings, bay),
        striker_(settings, bay),
        rate_(settings, "rate", bay),
        step_(settings, "step", bay),
        arpeggio_(settings, "arpeggio", bay),
        scatter_(settings, "scatter", bay),
        centre_(settings, "centre", bay),
        spread_(settings.number("spread")),
        random_(bay.random().fork(settings.name())),
        notes_(settings.has("part") ? std::optional(bay.perform({settings.choice<Part>("part")})) : std::nullopt) {}

  void render(Block& block) override {
    if (notes_) {
      play_part(*notes_, block.end());
    } else {
      play_scale(block.end());
    }
    striker_.render(block);
  }

 private:
  void play_part(const std::vector<Note>& notes, Sample until) {
    for (; next_note_ < notes.size() && notes[next_note_].start < until; ++next_note_) {
      const Note& note = notes[next_note_];
      // Counted from the lowest layer, so that with octaves and a step of 1 each note keeps its name.
      const double interval = spiral_.interval(note.start);
      const double lowest = centre_.at(note.start) - spiral_.layers() * interval / 2;
      climb_ = (note.pitch * step_.at(note.start) - lowest) / interval;
      pluck(note.start, note.end - note.start, note.velocity);
    }
  }

  void play_scale(Sample until) {
    for (; now_ < until; now_ += Control::kStep) {
      const double rate = rate_.at(now_);
      const double advance = rate * clock_.seconds(Control::kStep);
      if (due_ < advance) {
        pluck(now_ + std::llround(due_ / advance * Control::kStep), clock_.samples(3 / std::max(rate, 0.5)), 1);
        climb_ += step_.at(now_) / spiral_.interval(now_);
        due_ += 1;
      }
      due_ -= advance;
    }
  }

  void pluck(Sample at, Sample length, double level) {
    const auto layers = spiral_.at(at, climb_);
    for (int i = 0; i < count(layers); ++i) {
      const Sample start = at + clock_.samples(i * arpeggio_.at(at) + random_.uniform() * scatter_.at(at));
      striker_.add({start, start + length, layers[i].note, level * layers[i].level, spread_ * std::sin(2.4 * i)});
    }
  }

  const Clock& clock_;
  Spiral spiral_;
  Striker striker_;
  Control rate_;
  Control step_;
  Control arpeggio_;
  Control scatter_;
  Control centre_;
  double spread_;
  Random random_;
  std::optional<std::vector<Note>> notes_;
  size_t next_note_ = 0;
  Sample now_ = 0;
  double due_ = 0;  // notes until the next
  double climb_ = 0;
};

}  // namespace

InstrumentKind endless_scale_kind() {
  return {{"endless-scale", "A plucked scale that climbs or descends for ever.",
           Keys{key::control("rate", 2, {0, 50, "a second"}, "Steps."),
                key::control("step", 1, {-48, 48, "semitones"}, "Their size; negative descends."),
                key::control("arpeggio", 0, {0, 4, "s"}, "Each layer is plucked this long after the one before."),
                key::control("scatter", 0, {0, 4, "s"}, "And up to this much later, at random."),
                key::choice("part", part_names(),
                            "In place of rate: play this part of the composer's, as on a Shepard keyboard.")
                    .optional(),
                key::number("spread", 0, {0, 1}, "Scatters the layers across the stereo field.")} +
               Spiral::keys() + Striker::keys(1.5)},
          construct<EndlessScale>};
}

}  // namespace sonoreel
