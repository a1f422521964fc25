// The composer's chord filter, voiced: each note of a part opens its own semitone of the image.
#include "stages/base/numbers.h"
#include "stages/compose/take.h"
#include "stages/elements/filters/kinds.h"

namespace sonoreel {
namespace {

class NotesFilter : public Mask {
 public:
  NotesFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input),
        notes_(bay.perform({settings.choice<Part>("part"), settings.integer("transpose")})),
        attack_(bay.clock().samples(settings.number("attack"))),
        release_(bay.clock().samples(settings.number("release"))),
        floor_(static_cast<float>(settings.number("floor"))) {
    for (const Note& note : notes_) longest_ = std::max(longest_, note.end - note.start);
    for (int line = 0; line < input.scale.lines(); line += input.scale.harmonics) {
      pitches_.push_back(nearest(hz_note(input.scale.hz[line])) - settings.integer("transpose"));
    }
  }

 private:
  void apply(Sample at, std::span<float> lines) const override {
    std::array<float, 128> levels{};
    const auto eased = [](Sample done, Sample length) {
      return square(std::sin(kPi / 2 * unit(Ratio{done + 1, length + 1}.value())));
    };
    const auto last = std::ranges::upper_bound(notes_, at, {}, &Note::start);
    for (auto note = std::ranges::lower_bound(notes_, at - longest_ - release_, {}, &Note::start); note < last;
         ++note) {
      const double fall = at < note->end ? 1 : 1 - eased(at - note->end, release_);
      const double level = note->velocity * eased(std::min(at, note->end) - note->start, attack_) * fall;
      levels[note->pitch] = std::max(levels[note->pitch], static_cast<float>(level));
    }
    const size_t harmonics = lines.size() / pitches_.size();
    for (size_t step = 0; step < pitches_.size(); ++step) {
      const float level = pitches_[step] >= 0 && pitches_[step] < count(levels) ? levels[pitches_[step]] : 0;
      for (float& line : lines.subspan(step * harmonics, harmonics)) line = mix(line, 1.F, floor_) * level;
    }
  }

  std::vector<Note> notes_;
  Sample attack_;
  Sample release_;
  float floor_;
  Sample longest_ = 0;
  std::vector<int> pitches_;  // of each fundamental
};

}  // namespace

FilterKind notes_filter_kind() {
  return {{"notes",
           "Passes the notes that the composer wrote for a part, each in its own octave.",
           {key::choice("part", part_names(), "Whose notes."),
            key::number("attack", 0.3, {0, 30, "s"}, "How long a note takes to open."),
            key::number("release", 0.6, {0, 30, "s"}, "How long it takes to close."),
            key::number("floor", 0, {0, 1},
                        "How loud a note is where the image is black, so that the harmony holds in the dark."),
            key::integer("transpose", 0, {-48, 48, "semitones"}, "Pass the notes this much higher.")}},
          construct<NotesFilter>};
}

}  // namespace sonoreel
