// Rhythm: pulse gates, and the time-stretching patterns that bend them (Lesbros, 3.1).
#include "stages/base/numbers.h"
#include "stages/compose/geometric_rhythm.h"
#include "stages/compose/take.h"
#include "stages/elements/filters/kinds.h"
#include "stages/elements/images/image.h"

namespace sonoreel {
namespace {

class PulseFilter : public Mask {
 public:
  PulseFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input),
        column_(input.column),
        pulses_(Control(settings, "rate", bay), bay.clock()),
        duty_(settings, "duty", bay),
        decay_(settings, "decay", bay),
        depth_(settings, "depth", bay),
        levels_(settings.has("levels") ? settings.numbers("levels", {0, 1}) : std::vector{1.0}) {
    if (levels_.empty()) settings.fail("levels", "is empty; give at least one");
    if (!settings.has("per_beat")) return;
    if (settings.has("rate")) settings.fail("per_beat", "give either this or rate");
    per_beat_ = settings.number("per_beat");
    take_ = &bay.take();
  }

 private:
  double pulses_until(Sample at) const { return take_ != nullptr ? take_->beat_at(at) * per_beat_ : pulses_.at(at); }

  // The gate's mean over the column, so that a pulse shorter than one is fainter but never lost.
  double gate_from(Sample at) const {
    const double from = pulses_until(at) + 1e-9;
    const double to = std::max(pulses_until(at + column_) - 1e-9, from + 1e-9);
    const double duty = duty_.at(at);
    const double fall = std::log(from_db(decay_.at(at)));
    double area = 0;
    for (auto pulse = static_cast<int64_t>(std::floor(from)); static_cast<double>(pulse) < to; ++pulse) {
      const double opens = std::max(from - static_cast<double>(pulse), 0.0);
      const double open = std::min(to - static_cast<double>(pulse), duty) - opens;
      if (open <= 0) continue;
      area += levels_[wrap(pulse, count(levels_))] * std::exp(-fall * opens) *
              (fall > 0 ? -std::expm1(-fall * open) / fall : open);
    }
    return area / (to - from);
  }

  void apply(Sample at, std::span<float> lines) const override {
    const double gate = gate_from(at);
    const auto gain = static_cast<float>(mix(1.0, gate, depth_.at(at)));
    for (float& line : lines) line *= gain;
  }

  Sample column_;
  Integral pulses_;
  Control duty_;
  Control decay_;
  Control depth_;
  std::vector<double> levels_;
  const Take* take_ = nullptr;
  double per_beat_ = 1;
};

class StretchFilter : public Plate {
 public:
  StretchFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : input_(input.plate),
        length_(bay.clock().length()),
        period_(settings.has("period") ? bay.clock().samples(settings.number("period")) : length_),
        slows_(settings.word("direction") == "slow"),
        bands_(std::min(settings.integer("bands"), input.scale.lines())),
        pattern_(settings.has("pattern") ? &bay.image(settings, "pattern") : nullptr),
        rhythm_(settings.parsed("k", [&] { return GeometricRhythm(settings.integer("n"), settings.integer("k")); })) {
    if (pattern_ != nullptr && (settings.has("n") || settings.has("k")))
      settings.fail("pattern", "give either this, or n and k");
    if (pattern_ == nullptr && settings.has("bands")) settings.fail("bands", "is for a painted pattern");
  }

  void read(Sample at, std::span<float> lines) const override {
    const Sample start = at / period_ * period_;
    const double share = Ratio{at - start, period_}.value();
    const double place = slows_ ? 1 - share : share;
    const auto moment = [&](double source) {
      return start +
             std::min<Sample>(std::llround((slows_ ? 1 - source : source) * static_cast<double>(period_)), period_ - 1);
    };
    if (pattern_ == nullptr) return input_.read(moment(rhythm_.source_of(place)), lines);

    std::vector<float> sources(bands_);
    pattern_->intensities(static_cast<Sample>(place * static_cast<double>(length_)), sources);
    std::vector<float> column(lines.size());
    for (int band = 0; band < bands_; ++band) {
      if (band == 0 || sources[band] != sources[band - 1]) input_.read(moment(sources[band]), column);
      for (size_t i = lines.size() * band / bands_; i < lines.size() * (band + 1) / bands_; ++i) lines[i] = column[i];
    }
  }

 private:
  const Plate& input_;
  Sample length_;
  Sample period_;
  bool slows_;
  int bands_;
  const Image* pattern_;
  GeometricRhythm rhythm_;
};

}  // namespace

FilterKind pulse_filter_kind() {
  return {
      {"pulse",
       "A gate that opens at a regular pulse.",
       {key::control("rate", 2, {0, 1000, "a second"},
                     "Pulses. To be distinct, each needs a few of the layer's columns."),
        key::number("per_beat", 1, {0.01, 64}, "Instead of rate: pulses in each of the composer's beats.").optional(),
        key::control("duty", 0.5, {0, 1}, "The share of each pulse for which the gate is open."),
        key::control("decay", 0, {0, 200, "dB"}, "How far the level falls over a whole pulse."),
        key::free("levels", "a list of numbers", "The levels of successive pulses, repeated: a rhythmic cell."),
        depth_key()}},
      construct<PulseFilter>};
}

FilterKind stretch_filter_kind() {
  return {{"stretch",
           "Bends the time of everything before it in the list, so that regular pulses accelerate or slow.",
           {key::integer("n", 6, {2, GeometricRhythm::kMostN}, "The geometric pattern has n + 1 cells."),
            key::integer("k", 2, {1, GeometricRhythm::kMostN},
                         "Less than n. Its last k + 1 cells last as long as its first."),
            key::choice("direction", {"accelerate", "slow"}, "slow plays the pattern backwards."),
            key::number("period", 0, {0.01, 86400, "s"},
                        "Repeat the pattern this often. By default it spans the film once.")
                .optional(),
            key::text("pattern", "an image name",
                      "Instead of n and k: an image whose grey is the time to read, from 0 to 1."),
            key::integer("bands", 1, {1, 256},
                         "Read the pattern at this many heights, so that registers can move apart in time.")}},
          construct<StretchFilter>};
}

}  // namespace sonoreel
