// Lesbros's Sonographe: each row of an image is a line of sound, and its brightness is the line's amplitude.
#include <bit>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/elements/images/image.h"
#include "stages/elements/images/sources.h"
#include "stages/elements/instruments/column_player.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/line_bank.h"

namespace sonoreel {
namespace {

Keys limit_keys(const std::string& rise, const std::string& fall, const std::string& rising,
                const std::string& falling) {
  const Range range{1e-6, 1e4};
  return {key::control(rise, 1, range,
                       "The limit on " + rising +
                           ": below 1, the most change in a column; above 1, it arrives in that fraction of one."),
          key::control(fall, 1, range, "The same for " + falling + ".")};
}

Keys tuning_keys() {
  return Keys{key::text("to_scale", "a scale name", "A second scale, with as many lines, to glide to."),
              key::control("glide", 0, {0, 1}, "How far the lines are from scale to to_scale.")
                  .by_default("t / duration"),
              key::text("frequency_image", "an image name",
                        "In place of glide: the same for each point, from black to white.")} +
         limit_keys("frequency_rise", "frequency_fall", "moving towards to_scale", "moving back") + waveform_keys();
}

ColumnPlayer::Read reader_of(const Image& image) {
  return [&image](Sample at, std::span<float> lines) { image.intensities(at, lines); };
}

LimitedLines limits_of(const Settings& settings, Patchbay& bay, const char* rise, const char* fall) {
  return {Control(settings, rise, bay), Control(settings, fall, bay)};
}

// The frequencies of the carriers, or of the modulators: one scale, or a place between two.
class Tuning {
 public:
  Tuning(const Settings& settings, Patchbay& bay, const Scale& fallback, ColumnPlayer& player, const ColumnGrid& grid)
      : from_(scale_of(settings, bay, "scale", fallback)), to_(scale_of(settings, bay, "to_scale", from_)) {
    for (const char* key : {"frequency_image", "glide"}) {
      if (settings.has(key) && !settings.has("to_scale")) settings.fail(key, "needs a to_scale to move towards");
    }
    if (!settings.has("to_scale")) return;
    // A glide is aimed at where it should be when each column ends.
    const auto glide = [control = Control(settings, "glide", bay), grid](Sample at, std::span<float> lines) {
      std::ranges::fill(lines, static_cast<float>(control.at(grid.start(grid.column_at(at) + 1))));
    };
    const bool painted = settings.has("frequency_image");
    weights_ =
        player.follow(painted ? reader_of(bay.image(settings, "frequency_image")) : glide,
                      limits_of(settings, bay, "frequency_rise", "frequency_fall"), !painted && !settings.has("glide"));
  }

  bool is_steady() const { return weights_ < 0; }

  void speeds(ColumnPlayer& player, double per_hz, std::vector<double>& out) const {
    const std::span<const float> weights = is_steady() ? std::span<const float>() : player.values(weights_);
    for (size_t i = 0; i < from_.hz.size(); ++i)
      out[i] = per_hz * (is_steady() ? from_.hz[i] : mix<double>(from_.hz[i], to_.hz[i], weights[i]));
  }

 private:
  static const Scale& scale_of(const Settings& settings, Patchbay& bay, const char* key, const Scale& fallback) {
    const Scale& scale = settings.has(key) ? bay.scale(settings, key) : fallback;
    if (scale.lines() != fallback.lines()) {
      settings.fail(key, fmt::format("has {} lines, but the layer's scale has {}", scale.lines(), fallback.lines()));
    }
    return scale;
  }

  const Scale& from_;
  const Scale& to_;
  int weights_ = -1;
};

// Lesbros's Modulator (2.4): a second sonograph whose lines move the phases of the first.
class Modulation {
 public:
  static Keys keys() {
    return Keys{key::text("image", "an image name", "Scales each line's index, point by point; by default white."),
                key::text("scale", "a scale name", "The modulators' frequencies; by default the layer's own scale."),
                key::control("ratio", 1, {0, 1000}, "Multiplies those frequencies."),
                key::control("index", 1, {0, 1000}, "The modulation index."),
                key::free("indices", "a list, or a formula of i and frequency",
                          "A factor on the index for each line, from the bottom; a short list repeats.")} +
           limit_keys("attack", "release", "the image's values rising", "falling") + tuning_keys();
  }

  Modulation(const Settings& settings, Patchbay& bay, const Scale& scale, ColumnPlayer& player, const ColumnGrid& grid)
      : waveform(read_waveform(settings)),
        tuning_(settings, bay, scale, player, grid),
        ratio_(settings, "ratio", bay),
        index_(settings, "index", bay),
        factors_(factors_of(settings, scale)) {
    if (!settings.has("image")) return;
    image_ = player.follow(reader_of(bay.image(settings, "image")), limits_of(settings, bay, "attack", "release"));
  }

  void fill(ColumnPlayer& player, double per_hz, Moment& moment) const {
    tuning_.speeds(player, per_hz * ratio_.at(moment.at), moment.modulator_speed);
    const auto index = static_cast<float>(index_.at(moment.at));
    const std::span<const float> levels = image_ < 0 ? std::span<const float>() : player.values(image_);
    for (size_t i = 0; i < factors_.size(); ++i)
      moment.index[i] = index * factors_[i] * (levels.empty() ? 1 : levels[i]);
  }

  Waveform waveform;

 private:
  static std::vector<float> factors_of(const Settings& settings, const Scale& scale) {
    std::vector<double> cycle = {1};
    if (settings.value("indices").is_text()) {
      const Formula formula = settings.parsed("indices", [&] {
        return Formula(settings.text("indices"), {"i", "frequency"});
      });
      cycle.resize(scale.lines());
      for (int i = 0; i < scale.lines(); ++i) {
        cycle[i] = formula(std::array{1.0 * i, scale.hz[i]});
        if (!(cycle[i] >= 0 && cycle[i] <= 1000))
          settings.fail("indices", fmt::format("comes to {} at i = {}, but takes 0 to 1000", cycle[i], i));
      }
    } else if (settings.has("indices")) {
      cycle = settings.numbers("indices", {0, 1000});
      if (cycle.empty()) settings.fail("indices", "is empty; give at least one");
    }
    std::vector<float> factors(scale.lines());
    for (size_t i = 0; i < factors.size(); ++i) factors[i] = static_cast<float>(cycle[i % cycle.size()]);
    return factors;
  }

  Tuning tuning_;
  Control ratio_;
  Control index_;
  std::vector<float> factors_;
  int image_ = -1;
};

class Sonograph : public Instrument {
 public:
  Sonograph(const Settings& settings, Patchbay& bay)
      : rate_(bay.clock().rate()),
        scale_(bay.scale(settings, "scale")),
        image_(bay.image(settings, "image")),
        grid_(settings.has("columns_per_second") ? ColumnGrid::per_second(settings.number("columns_per_second"), rate_)
                                                 : image_.grid_or_default()),
        plate_(image_, scale_, grid_, settings, bay),
        player_(grid_, scale_.lines()),
        amplitudes_(player_.follow([this](Sample at, std::span<float> lines) { plate_.read(at, lines); },
                                   limits_of(settings, bay, "attack", "release"), true)),
        tuning_(settings, bay, scale_, player_, grid_),
        transpose_(settings, "transpose", bay),
        detuning_(std::exp2(settings.number("detune") / 2400)) {
    if (settings.has("pan_image")) {
      pans_ =
          player_.follow(reader_of(bay.image(settings, "pan_image")), limits_of(settings, bay, "pan_rise", "pan_fall"));
    }
    if (settings.has("fm")) modulation_.emplace(settings.table("fm"), bay, scale_, player_, grid_);
    setup_ = {.waveform = read_waveform(settings),
              .modulator = modulation_ ? modulation_->waveform : Waveform(),
              .longest_gap = player_.longest_gap()};
    if (scale_.hz.size() * std::max(setup_.waveform.size(), setup_.modulator.size()) > limits::kPartials) {
      settings.fail("partials", fmt::format("times the scale's lines is past the limit of {}", limits::kPartials));
    }
    const Random random = bay.random().fork(settings.name());
    const double spread = settings.number("spread");
    for (const double hz : scale_.hz) {
      // Seeded by frequency: lines that coincide reinforce each other, and cannot cancel by chance.
      Random own = random.fork(uint64_t{std::bit_cast<uint32_t>(static_cast<float>(hz))});
      setup_.phases.push_back(own.bits());
      places_.push_back(static_cast<float>(spread * own.between(-1, 1)));
      for (int c = 0; c < 2; ++c) gains_[c].push_back(pan_gains(places_.back())[c]);
    }
    if (tuning_.is_steady() && transpose_.is_fixed()) {
      setup_.steady_speeds.resize(scale_.lines());
      tuning_.speeds(player_, per_hz(0), setup_.steady_speeds);
    }
    if (detuning_ == 1) return;
    Random twins = random.fork("twins");
    for (int i = 0; i < scale_.lines(); ++i) setup_.phases.push_back(twins.bits());
    setup_.steady_speeds.resize(2 * setup_.steady_speeds.size());
    detune(setup_.steady_speeds);
  }

  void render(Block& block) override {
    if (!bank_) {
      // A steady line's phase is known anywhere. One that glides has to be followed from the start.
      if (!setup_.steady_speeds.empty() && !modulation_) player_.start_before(block.start);
      bank_.emplace(setup_, [this](Moment& moment) { return fill(moment); });
    }
    bank_->render(block);
  }

  std::optional<Sheet> sheet() const override { return Sheet{plate_, scale_.lines(), grid_}; }
  int transposition() const override { return transpose_.is_fixed() ? nearest(transpose_.at(0)) : 0; }

 private:
  double per_hz(Sample at) const { return std::exp2(transpose_.at(at) / 12) / rate_; }

  // With detune, every line has a twin in the second half of the bank.
  void detune(std::vector<double>& speeds) const {
    for (size_t i = 0, half = speeds.size() / 2; i < half; ++i) {
      speeds[half + i] = speeds[i] * detuning_;
      speeds[i] /= detuning_;
    }
  }

  void add_twins(Moment& moment) const {
    const size_t half = scale_.hz.size();
    // Each leans to its own side, where the two beat less deeply than they would in one place.
    for (size_t i = 0; i < half; ++i) {
      moment.left[half + i] = 0.447F * moment.left[i];
      moment.right[half + i] = 0.894F * moment.right[i];
      moment.left[i] *= 0.894F;
      moment.right[i] *= 0.447F;
    }
    if (setup_.steady_speeds.empty()) detune(moment.speed);
    if (!modulation_) return;
    std::copy_n(moment.index.data(), half, &moment.index[half]);
    std::copy_n(moment.modulator_speed.data(), half, &moment.modulator_speed[half]);
    detune(moment.modulator_speed);
  }

  bool fill(Moment& moment) {
    moment.at = player_.advance();
    if (pans_ >= 0) {
      const std::span<const float> pans = player_.values(pans_);
      for (size_t i = 0; i < pans.size(); ++i) {
        const auto [left, right] = pan_gains(std::min(std::max(places_[i] + 2 * pans[i] - 1, -1.F), 1.F));
        gains_[0][i] = left;
        gains_[1][i] = right;
      }
    }
    const std::span<const float> amplitudes = player_.values(amplitudes_);
    std::ranges::transform(amplitudes, gains_[0], moment.left.begin(), std::multiplies());
    std::ranges::transform(amplitudes, gains_[1], moment.right.begin(), std::multiplies());
    if (setup_.steady_speeds.empty()) tuning_.speeds(player_, per_hz(moment.at), moment.speed);
    if (modulation_) modulation_->fill(player_, per_hz(moment.at), moment);
    if (detuning_ != 1) add_twins(moment);
    return true;
  }

  int rate_;
  const Scale& scale_;
  const Image& image_;
  ColumnGrid grid_;
  FilteredImage plate_;
  ColumnPlayer player_;
  int amplitudes_;
  int pans_ = -1;
  Tuning tuning_;
  Control transpose_;
  double detuning_;
  std::optional<Modulation> modulation_;
  std::vector<float> places_;
  std::array<std::vector<float>, 2> gains_;
  LineBank::Setup setup_;
  std::optional<LineBank> bank_;
};

}  // namespace

InstrumentKind sonograph_kind() {
  return {
      {"sonograph",
       "Plays an image: each row is a line of the scale, and brightness is amplitude. At gain 0 a white line is a "
       "full-scale sine before panning.",
       Keys{key::text("image", "an image name", "Resampled to the scale's lines when the heights differ.").required(),
            key::text("scale", "a scale name", "The lines' frequencies.").required(), FilteredImage::filters_key(),
            FilteredImage::strokes_key(),
            columns_per_second_key(
                "How often the images and filters are read; by default once for each of the image's columns.")
                .optional()} +
           limit_keys("attack", "release", "a rising amplitude", "a falling one") +
           Keys{key::text("pan_image", "an image name", "Places each point: black is left and white is right."),
                key::number("spread", 0, {0, 1}, "Scatters the lines across the stereo field.")} +
           limit_keys("pan_rise", "pan_fall", "moving right", "moving left") + tuning_keys() +
           Keys{key::control("transpose", 0, {-96, 96, "semitones"}, "Moves every line."),
                key::number("detune", 0, {0, 100, "cents"}, "Doubles each line this far apart, like an ensemble."),
                key::table("fm", Modulation::keys(), "Frequency modulation, by a modulator for each line.")}},
      construct<Sonograph>};
}

}  // namespace sonoreel
