// Harmony: only lines whose fundamental is in the chord or mode pass (Lesbros, 2.2).
#include "stages/base/control.h"
#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/compose/take.h"
#include "stages/elements/filters/kinds.h"

namespace sonoreel {
namespace {

class ChordFilter : public Mask {
 public:
  ChordFilter(const Settings& settings, Patchbay& bay, const FilterInput& input, const std::string& key)
      : Mask(input),
        clock_(bay.clock()),
        depth_(settings, "depth", bay),
        smooth_(settings, "smooth", bay),
        early_(settings, "early", bay),
        tones_(settings.integer("tones")) {
    const double base = hz_note(input.scale.hz[0]);
    const Value& given = settings.value(key);
    if (given.is_text() && lower(trim(given.text)) == "composed") {
      for (const ChordSpan& span : bay.take().chords) add(span.start, key == "modes" ? span.key.scale() : span.chord);
    } else {
      lay_out(settings, key, nearest(base));
    }
    // Intervals count from the base wherever it lies, so they are measured from its tuning. Names mean A = 440 Hz.
    const bool by_intervals = given.is_list() && !given.items[0].is_text();
    const double detuning = by_intervals ? base - nearest(base) : 0;
    const double tolerance = settings.number("tolerance") / 100 + 1e-9;
    const Range band{settings.number("low") * (1 - 1e-6), settings.number("high") * (1 - 1e-6)};
    for (int line = 0; line < input.scale.lines(); line += input.scale.harmonics) {
      const double hz = input.scale.hz[line];
      const double note = hz_note(hz) - detuning;
      const bool in_tune = std::abs(note - std::round(note)) <= tolerance;
      classes_.push_back(hz < band.low || hz >= band.high ? kOutside : in_tune ? wrap(nearest(note), 12) : kOutOfTune);
    }
  }

 private:
  static constexpr int kOutOfTune = 12;
  static constexpr int kOutside = 13;

  struct Span {
    Sample start;
    std::array<bool, 12> passes;
  };

  static Chord chord_of(const Value& item, const Settings& settings, const std::string& key, int base) {
    if (item.is_text()) return settings.parsed(key, [&] { return Chord::parse(item.text); });
    const auto whole = [](const Value& v) {
      return v.is_number() && std::abs(v.number) <= 1200 && v.number == std::round(v.number);
    };
    if (!item.is_list() || !std::ranges::all_of(item.items, whole)) {
      settings.fail(
          key, fmt::format("holds {}; each entry is a name like \"Am7\", or a list of whole semitones like [0, 4, 7]",
                           item.typed()));
    }
    Chord chord;
    chord.root = chord.bass = wrap(base + (item.items.empty() ? 0 : nearest(item.items[0].number)), 12);
    for (const Value& step : item.items) chord.intervals.push_back(wrap(base + nearest(step.number) - chord.root, 12));
    return chord;
  }

  void lay_out(const Settings& settings, const std::string& key, int base) {
    const Value& given = settings.value(key);
    const std::vector<Value> items = given.is_list() ? given.items : std::vector{given};
    if (items.empty()) settings.fail(key, "is empty; give at least one");
    const auto lengths =
        settings.has("spans") ? settings.numbers("spans", {1e-6, 1e6}) : std::vector(items.size(), 1.0);
    if (lengths.size() != items.size())
      settings.fail("spans", fmt::format("needs one number for each of the {} {}", items.size(), key));
    double total = 0;
    for (const double length : lengths) total += length;
    cycle_ = settings.has("every") ? std::max<Sample>(1, clock_.samples(settings.number("every") * total)) : 0;
    double before = 0;
    for (size_t i = 0; i < items.size(); before += lengths[i++]) {
      add(std::llround(before / total * static_cast<double>(cycle_ > 0 ? cycle_ : clock_.length())),
          chord_of(items[i], settings, key, base));
    }
  }

  void add(Sample start, const Chord& chord) {
    // Root, then fifth, then the rest from below: the order in which notes can crowd the bass.
    std::vector<int> order = chord.intervals;
    std::ranges::stable_sort(order, {}, [](int interval) {
      return interval == 0 ? -2 : interval == 7 ? -1 : interval;
    });
    order.resize(std::min(count(order), tones_));
    Span span{start, {}};
    for (const int interval : order) span.passes[(chord.root + interval) % 12] = true;
    if (chord.bass != chord.root) span.passes[chord.bass] = true;
    spans_.push_back(span);
  }

  // For each pitch class, the share of the time from `from` until `to` for which it passes.
  std::array<float, 14> shares(Sample from, Sample to) const {
    std::array<float, 14> result{};
    for (Sample at = from; at < to;) {
      const Sample lap = cycle_ > 0 && at > 0 ? at / cycle_ * cycle_ : 0;
      const Span* span = &item_at(spans_, at - lap);
      const Sample end = span != &spans_.back() ? std::min(to, lap + span[1].start)
                         : cycle_ > 0           ? std::min(to, lap + cycle_)
                                                : to;
      for (int i = 0; i < 12; ++i)
        result[i] += span->passes[i] ? static_cast<float>(Ratio{end - at, to - from}.value()) : 0;
      at = end;
    }
    return result;
  }

  void apply(Sample at, std::span<float> lines) const override {
    const Sample centre = at + clock_.samples(early_.at(at));
    const Sample reach = clock_.samples(smooth_.at(at) / 2);
    auto gains = shares(centre - reach, centre + reach + 1);
    gains[kOutside] = 1;
    const auto depth = static_cast<float>(depth_.at(at));
    const size_t harmonics = lines.size() / classes_.size();
    for (size_t step = 0; step < classes_.size(); ++step) {
      const float gain = mix(1.F, gains[classes_[step]], depth);
      for (float& line : lines.subspan(step * harmonics, harmonics)) line *= gain;
    }
  }

  const Clock& clock_;
  Control depth_;
  Control smooth_;
  Control early_;
  int tones_;
  Sample cycle_ = 0;
  std::vector<Span> spans_;
  std::vector<int> classes_;  // of each fundamental
};

FilterKind kind(std::string name, std::string help, const Key& list) {
  return {
      {std::move(name),
       std::move(help),
       {list, key::free("spans", "a list of numbers", "The entries' relative lengths; by default equal."),
        key::number("every", 0, {0.01, 86400, "s"},
                    "Change this often and repeat. By default the list spans the film once.")
            .optional(),
        key::control("smooth", 0, {0, 60, "s"}, "The length of the crossfade at each change; 0 is a hard change."),
        key::control("early", 0, {-60, 60, "s"}, "Anticipate each change by this much; a negative value retards it."),
        key::number("low", 0, {0, 1e9, "Hz"}, "Fundamentals below this pass untouched, for another filter to shape."),
        key::number("high", 1e9, {0, 1e9, "Hz"}, "Fundamentals from this up pass untouched."),
        key::integer(
            "tones", 12, {1, 12},
            "Pass only this many of the notes: the root, a perfect fifth, then from below. A slash bass passes too."),
        key::number("tolerance", 50, {0, 50, "cents"}, "How far from a semitone a line may lie and still count as it."),
        depth_key()}},
      [key = list.name](const Settings& settings, Patchbay& bay, const FilterInput& input) {
        return std::make_unique<ChordFilter>(settings, bay, input, key);
      }};
}

}  // namespace

FilterKind chord_filter_kind() {
  return kind("chord", "Passes the notes of a chord progression.",
              key::free("chords", "a list, or \"composed\"",
                        "Names (\"Am7\", \"D dorian\") or semitones above the scale's base ([0, 3, 7]); or the "
                        "composer's progression.")
                  .required());
}

FilterKind mode_filter_kind() {
  return kind(
      "mode", "Passes the notes of a mode, or of several in turn.",
      key::free("modes", "a list, or \"composed\"", "As the chord filter's chords; \"composed\" is the composer's key.")
          .required());
}

}  // namespace sonoreel
