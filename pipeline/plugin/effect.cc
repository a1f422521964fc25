#include "pipeline/plugin/effect.h"

#include <utility>

#include "stages/base/numbers.h"

namespace sonoreel {

StatSonEffect::StatSonEffect(int sample_rate) : rate_(sample_rate), core_(sample_rate), heard_(core_.span()) {}

void StatSonEffect::reset() {
  std::ranges::fill(heard_, 0);
  core_.ignore_sound();
  filled_ = 0;
  has_decided_ = false;
  phase_ = 0;
  level_ = {};
}

void StatSonEffect::decide(const Knobs& knobs) {
  // A host may send anything.
  const auto within = [&](Knob knob, double low, double high) {
    return std::isnan(knobs[knob]) ? low : std::clamp<double>(knobs[knob], low, high);
  };
  const auto chosen = [&](Knob knob, int last) { return nearest(within(knob, 0, last)); };
  const auto mapped = [&](Knob knob) -> std::optional<double> {
    const int statistic = chosen(knob, ImageStatistics().size());
    if (statistic == 0) return {};
    return image_ ? (*image_)[statistic - 1] : within(kAmount, 0, 1);
  };
  const bool is_signed = chosen(kSigned, 2) > 0;
  const double pitch = mapped(kPitchMap).value_or(within(kAmount, 0, 1)) * (chosen(kSigned, 2) == 2 ? -1 : 1);
  const PitchMap map{static_cast<PitchMap::Span>(chosen(kRange, 2)), is_signed,
                     static_cast<PitchMap::Rounding>(chosen(kRounding, 4)),
                     static_cast<PitchMap::Overflow>(chosen(kOutOfRange, 1))};
  chosen(kAbsolute, 1) == 1 ? core_.ignore_sound() : core_.listen(heard_, chosen(kFollowLevel, 1) == 1);
  core_.decide({map,
                pitch,
                {chosen(kKey, 11), chosen(kMode, kMelodicMinor)},
                nearest(within(kDegree, 1, 7)) - 1,
                mapped(kKeyMap),
                mapped(kChordMap),
                within(kGlide, 0, 60)},
               has_decided_ ? 1.0 * core_.hop() / rate_ : INFINITY);
  const double speed = core_.hz() / rate_;
  speeds_ = {std::exchange(has_decided_, true) ? speeds_[1] : speed, speed};
  level_ = {level_.to, static_cast<float>(core_.amplitude() * from_db(within(kGain, -60, 12))) * nyquist_fade(speed)};
}

void StatSonEffect::process(const Knobs& knobs, const float* in, float* out, uint32_t samples) {
  const int hop = core_.hop();
  for (uint32_t n = 0; n < samples; ++n) {
    if (filled_ == 0) {
      decide(knobs);
      std::shift_left(heard_.begin(), heard_.end(), hop);
    }
    heard_[heard_.size() - hop + filled_] = in[n];
    const double share = unit(1.0 * filled_ / StatSonCore::kSmoothing);
    out[n] =
        mix(level_.from, level_.to, static_cast<float>(share)) * static_cast<float>(std::cos(kTurn * to_turns(phase_)));
    phase_ += to_phase(mix(speeds_[0], speeds_[1], share));
    filled_ = (filled_ + 1) % hop;
  }
}

}  // namespace sonoreel
