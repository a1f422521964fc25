#include "stages/elements/instruments/timbre.h"

#include <algorithm>
#include <complex>
#include <numeric>

#include "stages/base/numbers.h"
#include "stages/base/pitch.h"
#include "stages/elements/images/image.h"

namespace sonoreel {
namespace {

constexpr double kMiddleC = 60;
// The nepers in 60 dB.
constexpr double kFall = 3 * std::numbers::ln10;
constexpr double kAftersoundSlowness = 5;

}  // namespace

Keys Timbre::keys(double decay_seconds) {
  const Range audible{20, 20000, "Hz"};
  return {
      key::text("image", "an image name", "Its column at each note's start weights the partials, from the bottom up."),
      key::control("timbre", 0.6, {0, 1}, "How far the image shapes the partials."),
      key::integer("harmonics", 12, {1, 256}, "How many partials a note has."),
      key::free("ratios", "a list of numbers",
                "In place of harmonics: the partials as multiples of the pitch, as for a bell."),

      key::free("weights", "a list of numbers", "A gain for each of the first partials."),
      key::text("scale", "a scale name",
                "In place of both: strike this scale's lines whatever the pitch, as for a cymbal."),
      key::control("rolloff", 1.4, {-4, 12},
                   "A partial at r times the lowest has 1 / r^rolloff of its level; soft notes are darker still."),
      key::control("even", 1, {0, 4}, "A gain for every second partial; less sounds hollow."),
      key::control("decay", decay_seconds, {0.005, 600, "s"},
                   "The time in which the lowest partial falls 60 dB towards its sustain."),
      key::control("damping", 0.7, {0, 4}, "A partial at r times the lowest decays r^damping times as fast."),
      key::number("sustain", 0, {0, 1}, "The share of its level that a held note keeps."),
      key::control("detune", 0, {0, 100, "cents"}, "Doubles each note this far apart, one to each side."),

      key::number("stiffness", 0, {0, 0.1},
                  "A stiff string's B at middle C: partial n lies at n * sqrt((1 + B n^2) / (1 + B)). Above that note, "
                  "B doubles every eight semitones."),
      key::number(
          "position", 0, {0, 0.5},
          "Where along a string it is struck or plucked: partial n is weighted by sin(pi n position). 0 is none."),
      key::number("register", 0, {0, 3}, "A note an octave higher decays 2^register times as fast, from middle C."),
      key::number("aftersound", 0, {0, 1},
                  "The share of each partial that decays five times as slowly, as in a piano."),
      key::number("beating", 0, {0, 30, "cents"},
                  "Adds two weaker strings, tuned this far above and a little less below, whose partials beat."),
      key::free("body", "a list of numbers", "Its body's resonances, as hertz and decibels in turn, from low to high."),
      key::control("cutoff", 20000, audible,
                   "Each note's own low-pass filter, of 12 dB an octave, for middle C at full strength. It rises by "
                   "half an octave for each octave.")
          .optional(),
      key::number("resonance", 0.7, {0.3, 12}, "That filter's Q."),
      key::number("touch", 1, {0, 4}, "A note of half the strength has its cutoff this many octaves lower."),
      key::number("sweep", 0, {-8, 8, "octaves"},
                  "The cutoff starts this much higher, as a synthesiser's does; or lower, as brass does."),
      key::number("sweep_time", 0.1, {0.002, 30, "s"}, "How quickly it settles."),
      key::table("noise",
                 {key::number("level", 0, {0, 100}, "Beside the partials."),
                  key::number("low", 100, audible, "Where its band starts."),
                  key::number("high", 4000, audible, "Where it ends."),
                  key::number("decay", 0.05, {0.005, 600, "s"}, "The time in which it falls 60 dB."),
                  key::integer("lines", 24, {1, 512}, "How many lines it is made of; a long noise needs more.")},
                 "The sound of the hammer, the pick or the snares."),
  };
}

Timbre::Timbre(const Settings& settings, Patchbay& bay)
    : nyquist_(bay.clock().rate() / 2.0),
      random_(bay.random().fork(settings.name())),
      image_(settings.has("image") ? &bay.image(settings, "image") : nullptr),
      scale_(settings.has("scale") ? &bay.scale(settings, "scale") : nullptr),
      ratios_(settings.integer("harmonics")),
      rolloff_(settings, "rolloff", bay),
      even_(settings, "even", bay),
      tint_(settings, "timbre", bay),
      decay_(settings, "decay", bay),
      damping_(settings, "damping", bay),
      detune_(settings, "detune", bay),
      sustain_(settings.number("sustain")),
      stiffness_(settings.number("stiffness")),
      position_(settings.number("position")),
      register_(settings.number("register")),
      aftersound_(settings.number("aftersound")),
      beating_(std::exp2(settings.number("beating") / 1200) - 1),
      resonance_(settings.number("resonance")),
      touch_(settings.number("touch")),
      sweep_(settings.number("sweep")),
      sweep_time_(settings.number("sweep_time")),
      noise_() {
  std::iota(ratios_.begin(), ratios_.end(), 1);
  if (settings.has("ratios")) ratios_ = settings.numbers("ratios", {0.01, 1000});
  if (scale_ != nullptr) ratios_ = scale_->hz;
  if (ratios_.empty() || ratios_.size() > 4096)
    settings.fail(scale_ != nullptr ? "scale" : "ratios", "must give from 1 to 4096 partials");

  if (settings.has("weights")) weights_ = settings.numbers("weights", {0, 1000});
  if (settings.has("cutoff")) cutoff_.emplace(settings, "cutoff", bay);
  if (settings.has("body")) body_ = settings.numbers("body", {-120, 48000});
  for (size_t i = 0; i < body_.size(); i += 2) {
    if (i + 1 == body_.size() || body_[i] <= (i > 0 ? body_[i - 2] : 0) || body_[i + 1] > 60)
      settings.fail("body", "takes rising hertz, each followed by at most 60 decibels, like [100, 6, 400, 0]");
  }
  const Settings noise = settings.table("noise");
  noise_ = {noise.number("level"), noise.number("low"), noise.number("high"), noise.number("decay"),
            noise.integer("lines")};
}

double Timbre::body_at(double hz) const {
  if (body_.empty()) return 1;
  size_t next = 0;
  while (next < body_.size() && body_[next] < hz) next += 2;
  if (next == 0 || next == body_.size()) return from_db(next == 0 ? body_[1] : body_.back());
  return from_db(
      mix(body_[next - 1], body_[next + 1], std::log(hz / body_[next - 2]) / std::log(body_[next] / body_[next - 2])));
}

double Timbre::filtered(double hz, double cutoff) const {
  if (cutoff == 0) return 1;
  const double ratio = hz / cutoff;
  return 1 / std::sqrt(square(1 - ratio * ratio) + square(ratio / resonance_));
}

void Timbre::add_noise(const Strike& strike, Spectrum& spectrum) const {
  Random random = random_.fork("noise").fork(static_cast<uint64_t>(strike.start + nearest(strike.pitch)));
  for (int i = 0; i < noise_.lines; ++i) {
    const double hz = noise_.low * std::pow(noise_.high / noise_.low, (i + random.uniform()) / noise_.lines);
    const auto pan = static_cast<float>(std::clamp(strike.pan + (hz > 300 ? random.between(-0.3, 0.3) : 0), -1.0, 1.0));
    if (hz < nyquist_)
      spectrum.lines.push_back({hz, noise_.level / std::sqrt(noise_.lines), kFall / noise_.decay, pan, 0, true});
  }
}

Timbre::Spectrum Timbre::spectrum(const Strike& strike) const {
  const Sample at = strike.start;
  std::vector<float> column(ratios_.size(), 1);
  if (image_ != nullptr) image_->intensities(at, column);
  const double mean = std::reduce(column.begin(), column.end()) / count(column);
  const double tint = tint_.at(at);
  const double rolloff = rolloff_.at(at) + 0.5 * (1 - unit(strike.level));
  const double even = even_.at(at);
  const double damping = damping_.at(at);
  const double octaves = is_pitched() ? (strike.pitch - kMiddleC) / 12 : 0;
  const double fall = kFall / decay_.at(at) * std::exp2(register_ * octaves);
  const double stiffness = stiffness_ * std::exp2(1.5 * std::max(octaves, 0.0));
  const double detune = detune_.at(at) / 2400;

  Spectrum spectrum{.cutoff =
                        cutoff_ ? cutoff_->at(at) * std::exp2(octaves / 2) * std::pow(unit(strike.level), touch_) : 0};
  Random scatter = random_.fork("places");
  double power = 1e-30;
  for (int i = 0; i < count(ratios_); ++i) {
    const double above = ratios_[i] / ratios_[0];
    const double hz =
        ratios_[i] *
        (is_pitched() ? note_hz(strike.pitch) * std::sqrt((1 + stiffness * above * above) / (1 + stiffness)) : 1);
    // The image changes a note's colour, not its level, and never takes away the pitch itself.
    const double lit = i == 0 && is_pitched() ? 1 : std::min((column[i] + 0.02) / (mean + 0.02), 2.5);
    const double weight = std::pow(above, -rolloff) * (i % 2 == 1 ? even : 1) * mix(1.0, lit, tint) *
                          (i < count(weights_) ? weights_[i] : 1) *
                          (position_ > 0 ? std::abs(std::sin(kPi * above * position_)) : 1) * body_at(hz);
    const double place = strike.pan + (is_pitched() ? 0 : scatter.between(-0.6, 0.6));
    if (hz > nyquist_) continue;
    for (const int side : detune > 0 ? std::vector{-1, 1} : std::vector{0}) {
      spectrum.lines.push_back({hz * std::exp2(side * detune), weight, fall * std::pow(above, damping),
                                static_cast<float>(std::clamp(place + 0.7 * side, -1.0, 1.0)), side});
      power += square(weight * filtered(hz, spectrum.cutoff));
    }
  }
  const double whole = strike.level / std::sqrt(1 + square(noise_.level));
  for (Line& line : spectrum.lines) line.level /= std::sqrt(power);
  if (noise_.level > 0) add_noise(strike, spectrum);
  for (Line& line : spectrum.lines) line.level *= whole;
  return spectrum;
}

double Timbre::level(const Spectrum& spectrum, const Line& line, double seconds) const {
  double gain = std::exp(-line.fall * seconds);
  if (!line.is_noise) {
    if (aftersound_ > 0) gain = mix(gain, std::exp(-line.fall * seconds / kAftersoundSlowness), aftersound_);
    gain = mix(gain, 1.0, sustain_);
    if (spectrum.cutoff > 0)
      gain *= filtered(line.hz, sweep_ == 0 ? spectrum.cutoff
                                            : spectrum.cutoff * std::exp2(sweep_ * std::exp(-seconds / sweep_time_)));
  }
  if (gain < 1e-5) return 0;
  if (beating_ > 0 && !line.is_noise) {
    // Strings so near in pitch sound as one whose level is the length of their sum.
    const double turn = kTurn * beating_ * line.hz * seconds;
    gain *= std::abs(1.0 + std::polar(0.4, turn) + std::polar(0.3, -0.7 * turn)) / 1.7;
  }
  return line.level * gain;
}

std::pair<double, double> Timbre::span(double pitch) const {
  const auto [low, high] = std::ranges::minmax(ratios_);
  if (scale_ != nullptr) return {hz_note(low), hz_note(high)};
  return {pitch + 12 * std::log2(low), pitch + 12 * std::log2(std::min(high, 3 * low))};
}

}  // namespace sonoreel
