#include "stages/elements/instruments/striker.h"

#include <climits>

#include "stages/base/limits.h"
#include "stages/base/pitch.h"

namespace sonoreel {

Keys Striker::keys(double decay_seconds) {
  return Timbre::keys(decay_seconds) +
         Keys{
             key::control("attack", 0.003, {0.0002, 30, "s"}, "The time to reach full level."),
             key::number("release", 0.15, {0.002, 30, "s"}, "The time to fall silent once the note ends."),
             key::control("vibrato", 0, {0, 200, "cents"}, "Its depth, which grows over a note's first half second."),
             key::number("vibrato_rate", 5.2, {0, 20, "Hz"}, "Its speed."),
             key::number("bend", 0, {-48, 48, "semitones"}, "Each note starts this far off its pitch, as a drum does."),
             key::number("bend_time", 0.03, {0.001, 10, "s"}, "How quickly the bend settles."),
         };
}

Striker::Striker(const Settings& settings, Patchbay& bay)
    : clock_(bay.clock()),
      random_(bay.random().fork(settings.name())),
      timbre_(settings, bay),
      attack_(settings, "attack", bay),
      vibrato_(settings, "vibrato", bay),
      vibrato_rate_(settings.number("vibrato_rate")),
      bend_(settings.number("bend")),
      bend_time_(clock_.samples(settings.number("bend_time"))),
      release_(clock_.samples(settings.number("release"))) {}

Striker::Sounding Striker::prepare(const Strike& strike) const {
  return {strike, timbre_.spectrum(strike), attack_.at(strike.start) * clock_.rate()};
}

double Striker::shape(const Sounding& note, Sample since) const {
  const Sample held = note.strike.end - note.strike.start;
  const double rise = unit(static_cast<double>(std::min(since, held)) / note.attack);
  return rise * square(1 - unit(Ratio{since - held, release_}.value()));
}

bool Striker::next_moment(Sounding& note, Moment& moment) const {
  if (note.over) return false;
  const Sample since = note.next;
  const Sample held = note.strike.end - note.strike.start;
  moment.at = note.strike.start + since;
  const double seconds = clock_.seconds(since);
  const double depth = vibrato_.at(moment.at) / 100 * ramp(seconds, 0.1, 0.5);
  const double bend = bend_ * std::exp(-Ratio{since, bend_time_}.value());
  // Two players on a note do not shake it together.
  const auto per_hz = [&](double pace) {
    return std::exp2((depth * std::sin(kTurn * pace * vibrato_rate_ * seconds) + bend) / 12) / clock_.rate();
  };
  const std::array speeds = {per_hz(1), per_hz(1.13)};
  const double envelope = shape(note, since);
  note.over = since > 0;
  for (int i = 0; i < count(note.spectrum.lines); ++i) {
    const Timbre::Line& line = note.spectrum.lines[i];
    const auto amplitude = static_cast<float>(envelope * timbre_.level(note.spectrum, line, seconds));
    const auto [left, right] = pan_gains(line.pan);
    moment.left[i] = amplitude * left;
    moment.right[i] = amplitude * right;
    moment.speed[i] = line.hz * (line.is_noise ? 1.0 / clock_.rate() : speeds[line.side > 0 ? 1 : 0]);
    note.over = note.over && amplitude == 0;
  }
  // Short steps while things change quickly, and a stop at every corner of the envelope.
  note.next += std::clamp<Sample>(since / 4, 48, since < held ? 640 : std::clamp<Sample>(release_ / 8, 48, 640));
  for (const Sample corner : {static_cast<Sample>(std::ceil(note.attack)), held, held + release_}) {
    if (corner > since) note.next = std::min(note.next, corner);
  }
  return true;
}

void Striker::sound(const Strike& strike) {
  if (strike.level < 1e-5 || strike.end <= strike.start) return;
  if (banks_.size() * timbre_.most_lines() >= limits::kLines) return;
  Sounding note = prepare(strike);
  Random random =
      random_.fork(static_cast<uint64_t>(strike.start)).fork(static_cast<uint64_t>(nearest(100 * strike.pitch)));
  LineBank::Setup setup;
  for (size_t i = 0; i < note.spectrum.lines.size(); ++i) {
    // The lowest partial starts from rest as a struck thing does. The others are scattered, to keep the peak down.
    const bool lowest = note.spectrum.lines[i].hz < 1.1 * note.spectrum.lines[0].hz && timbre_.is_pitched() &&
                        !note.spectrum.lines[i].is_noise;
    setup.phases.push_back(lowest ? to_phase(-0.25) : random.bits());
  }
  banks_.emplace_back(std::move(setup),
                      [this, note = std::move(note)](Moment& moment) mutable { return next_moment(note, moment); });
}

void Striker::render(Block& block) {
  for (const Strike& strike : pending_) {
    if (strike.end + release_ > block.start) sound(strike);
  }
  pending_.clear();
  for (LineBank& bank : banks_) bank.render(block);
  banks_.remove_if([](const LineBank& bank) { return bank.finished(); });
}

void Striker::draw(const Strike& strike, Sample at, int lowest, std::span<float> rows) const {
  const Sounding note = prepare(strike);
  const double envelope = shape(note, at - strike.start);
  for (const Timbre::Line& line : note.spectrum.lines) {
    // Noise has no pitch to place it by, so what lies above the sheet is drawn along its top.
    const int row = std::min(nearest(hz_note(line.hz)) - lowest, line.is_noise ? count(rows) - 1 : INT_MAX);
    if (row >= 0 && row < count(rows))
      rows[row] = std::max(rows[row], static_cast<float>(envelope * timbre_.level(note.spectrum, line,
                                                                                  clock_.seconds(at - strike.start))));
  }
}

}  // namespace sonoreel
