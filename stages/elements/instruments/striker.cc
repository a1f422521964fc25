#include "stages/elements/instruments/striker.h"

#include <numeric>

#include "stages/base/limits.h"
#include "stages/base/pitch.h"
#include "stages/elements/images/image.h"

namespace sonoreel {

Keys Striker::keys(double decay_seconds) {
  return {
      key::text("image", "an image name", "Its column at each note's start weights the partials, from the bottom up."),
      key::control("timbre", 0.6, {0, 1}, "How far the image shapes the partials."),
      key::integer("harmonics", 12, {1, 256}, "How many partials a note has."),
      key::free("ratios", "a list of numbers",
                "In place of harmonics: the partials as multiples of the pitch, as for a bell."),
      key::text("scale", "a scale name",
                "In place of both: strike this scale's lines whatever the pitch, as for a cymbal."),
      key::control("rolloff", 1.4, {-4, 12},
                   "A partial at r times the lowest has 1 / r^rolloff of its level; soft notes are darker still."),
      key::control("even", 1, {0, 4}, "A gain for every second partial; less sounds hollow."),
      key::control("attack", 0.003, {0.0002, 30, "s"}, "The time to reach full level."),
      key::control("decay", decay_seconds, {0.005, 600, "s"},
                   "The time in which the lowest partial falls 60 dB towards its sustain."),
      key::control("damping", 0.7, {0, 4}, "A partial at r times the lowest decays r^damping times as fast."),
      key::number("sustain", 0, {0, 1}, "The share of its level that a held note keeps."),
      key::number("release", 0.15, {0.002, 30, "s"}, "The time to fall silent once the note ends."),
      key::control("detune", 0, {0, 100, "cents"}, "Doubles each note this far apart, one to each side."),
      key::control("vibrato", 0, {0, 200, "cents"}, "Its depth, which grows over a note's first half second."),
      key::number("vibrato_rate", 5.2, {0, 20, "Hz"}, "Its speed."),
      key::number("bend", 0, {-48, 48, "semitones"}, "Each note starts this far off its pitch, as a drum does."),
      key::number("bend_time", 0.03, {0.001, 10, "s"}, "How quickly the bend settles."),
  };
}

Striker::Striker(const Settings& settings, Patchbay& bay)
    : clock_(bay.clock()),
      random_(bay.random().fork(settings.name())),
      image_(settings.has("image") ? &bay.image(settings, "image") : nullptr),
      scale_(settings.has("scale") ? &bay.scale(settings, "scale") : nullptr),
      ratios_(settings.integer("harmonics")),
      rolloff_(settings, "rolloff", bay),
      even_(settings, "even", bay),
      timbre_(settings, "timbre", bay),
      attack_(settings, "attack", bay),
      decay_(settings, "decay", bay),
      damping_(settings, "damping", bay),
      detune_(settings, "detune", bay),
      vibrato_(settings, "vibrato", bay),
      vibrato_rate_(settings.number("vibrato_rate")),
      sustain_(settings.number("sustain")),
      bend_(settings.number("bend")),
      bend_time_(clock_.samples(settings.number("bend_time"))),
      release_(clock_.samples(settings.number("release"))) {
  std::iota(ratios_.begin(), ratios_.end(), 1);
  if (settings.has("ratios")) ratios_ = settings.numbers("ratios", {0.01, 1000});
  if (scale_ != nullptr) ratios_ = scale_->hz;
  if (ratios_.empty() || ratios_.size() > 4096)
    settings.fail(scale_ != nullptr ? "scale" : "ratios", "must give from 1 to 4096 partials");
}

Striker::Sounding Striker::prepare(const Strike& strike) const {
  const Sample at = strike.start;
  std::vector<float> column(ratios_.size(), 1);
  if (image_ != nullptr) image_->intensities(at, column);
  const double mean = std::reduce(column.begin(), column.end()) / count(column);
  const double timbre = timbre_.at(at);
  const double rolloff = rolloff_.at(at) + 0.5 * (1 - unit(strike.level));
  const double even = even_.at(at);
  const double damping = damping_.at(at);
  const double fall = std::log(1000) / (decay_.at(at) * clock_.rate());
  const double detune = detune_.at(at) / 2400;

  Sounding note{strike, {}, attack_.at(at) * clock_.rate()};
  Random scatter = random_.fork("places");
  double power = 1e-30;
  for (int i = 0; i < count(ratios_); ++i) {
    const double above = ratios_[i] / ratios_[0];
    // The image changes a note's colour, not its level, and never takes away the pitch itself.
    const double lit = i == 0 && scale_ == nullptr ? 1 : std::min((column[i] + 0.02) / (mean + 0.02), 2.5);
    const double weight = std::pow(above, -rolloff) * (i % 2 == 1 ? even : 1) * mix(1.0, lit, timbre);
    const double hz = ratios_[i] * (scale_ != nullptr ? 1 : note_hz(strike.pitch));
    const double place = strike.pan + (scale_ != nullptr ? scatter.between(-0.6, 0.6) : 0);
    if (hz > clock_.rate() / 2.0) continue;
    for (const double side : detune > 0 ? std::vector{-1.0, 1.0} : std::vector{0.0}) {
      note.lines.push_back({hz * std::exp2(side * detune), weight, fall * std::pow(above, damping),
                            static_cast<float>(std::clamp(place + 0.7 * side, -1.0, 1.0))});
      power += weight * weight;
    }
  }
  for (Line& line : note.lines) line.level *= strike.level / std::sqrt(power);
  return note;
}

double Striker::shape(const Sounding& note, Sample since) const {
  const Sample held = note.strike.end - note.strike.start;
  const double rise = unit(static_cast<double>(std::min(since, held)) / note.attack);
  return rise * square(1 - unit(Ratio{since - held, release_}.value()));
}

double Striker::level(const Line& line, Sample since) const {
  const double gain = mix(std::exp(-line.fall * static_cast<double>(since)), 1.0, sustain_);
  return gain < 1e-5 ? 0 : line.level * gain;
}

bool Striker::next_moment(Sounding& note, Moment& moment) const {
  if (note.over) return false;
  const Sample since = note.next;
  const Sample held = note.strike.end - note.strike.start;
  moment.at = note.strike.start + since;
  const double seconds = clock_.seconds(since);
  const double wobble =
      vibrato_.at(moment.at) / 100 * ramp(seconds, 0.1, 0.5) * std::sin(kTurn * vibrato_rate_ * seconds);
  const double per_hz = std::exp2((wobble + bend_ * std::exp(-Ratio{since, bend_time_}.value())) / 12) / clock_.rate();
  const double envelope = shape(note, since);
  note.over = since > 0;
  for (int i = 0; i < count(note.lines); ++i) {
    const Line& line = note.lines[i];
    const auto amplitude = static_cast<float>(envelope * level(line, since));
    const auto [left, right] = pan_gains(line.pan);
    moment.left[i] = amplitude * left;
    moment.right[i] = amplitude * right;
    moment.speed[i] = line.hz * per_hz;
    note.over = note.over && amplitude == 0;
  }
  // Short steps while things change quickly, and a stop at every corner of the envelope.
  note.next += std::clamp<Sample>(since / 4, 48, since < held ? 640 : std::clamp<Sample>(release_ / 8, 48, 640));
  for (const Sample corner : {static_cast<Sample>(std::ceil(note.attack)), held, held + release_}) {
    if (corner > since) note.next = std::min(note.next, corner);
  }
  return true;
}

void Striker::add(const Strike& strike) {
  if (strike.level < 1e-5 || strike.end <= strike.start) return;
  if (banks_.size() * ratios_.size() >= limits::kLines) return;
  Sounding note = prepare(strike);
  Random random =
      random_.fork(static_cast<uint64_t>(strike.start)).fork(static_cast<uint64_t>(nearest(100 * strike.pitch)));
  LineBank::Setup setup;
  for (size_t i = 0; i < note.lines.size(); ++i) {
    // The lowest partial starts from rest as a struck thing does. The others are scattered, to keep the peak down.
    const bool lowest = note.lines[i].hz < 1.1 * note.lines[0].hz && scale_ == nullptr;
    setup.phases.push_back(lowest ? to_phase(-0.25) : random.bits());
  }
  banks_.emplace_back(std::move(setup),
                      [this, note = std::move(note)](Moment& moment) mutable { return next_moment(note, moment); });
}

void Striker::render(Block& block) {
  for (LineBank& bank : banks_) bank.render(block);
  banks_.remove_if([](const LineBank& bank) { return bank.finished(); });
}

std::pair<double, double> Striker::span(double pitch) const {
  const auto [low, high] = std::ranges::minmax(ratios_);
  if (scale_ != nullptr) return {hz_note(low), hz_note(high)};
  return {pitch + 12 * std::log2(low), pitch + 12 * std::log2(std::min(high, 3 * low))};
}

void Striker::draw(const Strike& strike, Sample at, int lowest, std::span<float> rows) const {
  const Sounding note = prepare(strike);
  const double envelope = shape(note, at - strike.start);
  for (const Line& line : note.lines) {
    const int row = nearest(hz_note(line.hz)) - lowest;
    if (row >= 0 && row < count(rows))
      rows[row] = std::max(rows[row], static_cast<float>(envelope * level(line, at - strike.start)));
  }
}

}  // namespace sonoreel
