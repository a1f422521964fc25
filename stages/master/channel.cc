#include "stages/master/channel.h"

namespace sonoreel {
namespace {

// Calls visit(knot, offset, size) for the pieces into which the controls' grid cuts a block.
template <class Visit>
void for_each_step(const Block& block, int step, Visit visit) {
  for (Sample knot = block.start / step * step; knot < block.end(); knot += step) {
    const Sample first = std::max(knot, block.start);
    visit(knot, static_cast<int>(first - block.start), static_cast<int>(std::min(knot + step, block.end()) - first));
  }
}

constexpr int kGainStep = 2 * Control::kStep;
constexpr int kToneStep = 4 * Control::kStep;
constexpr int kGlideStep = Control::kStep / 2;

}  // namespace

bool Rests::holds(Sample sample) const {
  return std::ranges::any_of(spans_, [&](const Rest& rest) { return rest.holds(sample); });
}

Sample Rests::next(Sample sample) const {
  Sample first = INT64_MAX;
  for (const Rest& rest : spans_) first = rest.start > sample ? std::min(first, rest.start) : first;
  return first;
}

void Rests::apply(Block& block) const {
  // The way back in is quick, since a hit may fall there.
  const Sample rise = ramp_ / 5;
  for (const Rest& rest : spans_) {
    for (Sample at = std::max(rest.start - rest.fade, block.start); at < std::min(rest.end + rise, block.end()); ++at) {
      const double left = std::max(Ratio{rest.start - at, rest.fade}.value(), 0.0);
      const auto gain =
          static_cast<float>(std::max(rest.fade > ramp_ ? left * left : left, Ratio{at - rest.end, rise}.value()));
      for (auto& channel : block.channels) channel[at - block.start] *= gain;
    }
  }
}

Keys Channel::keys() {
  const Range corners{5, 48000, "Hz"};
  return {key::control("gain", 0, {-200, 80, "dB"}, "The layer's level."),
          key::number("trim", 0, {-60, 24, "dB"}, "Added to the gain: a fader that leaves its formula alone."),
          key::control("pan", 0, {-1, 1},
                       "From left to right, at constant power. On a stereo layer it is a balance; with width = 0 it "
                       "moves all of it."),
          key::control("width", 1, {0, 4}, "0 is mono; above 1 exaggerates the stereo."),
          key::control("lowpass", 20000, corners, "Cuts the treble above this, by 12 dB an octave.").optional(),
          key::control("highpass", 20, corners, "Cuts the bass below this.").optional(),
          key::control("reverb", 0, {0, 4}, "How much goes to the reverb; at 1 it is about as loud as the layer."),
          key::integer("program", 1, {1, 128},
                       "Its General MIDI program, for the MIDI file and a SoundFont; by default its part's.")
              .optional(),
          key::flag("mute", false, "Leave the layer out."),
          key::flag("solo", false, "If any layer has this, only such layers play.")};
}

Channel::Channel(const Settings& settings, Signals& signals)
    : rate_(signals.clock().rate()),
      gain_(settings, "gain", signals),
      trim_(settings.number("trim")),
      pan_(settings, "pan", signals),
      width_(settings, "width", signals),
      reverb_(settings, "reverb", signals) {
  if (settings.has("lowpass"))
    tone_.push_back({Control(settings, "lowpass", signals), ToneFilter(ToneFilter::Pass::kLow)});
  if (settings.has("highpass"))
    tone_.push_back({Control(settings, "highpass", signals), ToneFilter(ToneFilter::Pass::kHigh)});
}

// A corner that jumped would click, so it glides after its formula.
void Channel::ToneControl::process(Block& block, int rate) {
  if (corner.is_fixed()) return filter.process(block, 0, block.size(), corner.at(0) / rate);
  constexpr double kLag = 0.005;  // seconds
  const double share = 1 - std::exp(-kGlideStep / (kLag * rate));
  for_each_step(block, kGlideStep, [&](Sample knot, int offset, int size) {
    if (knot % kToneStep == 0 || std::isnan(octave)) target = std::log2(corner.at(knot) / rate);
    if (std::isnan(octave)) octave = target;
    if (knot == block.start + offset) octave = mix(octave, target, share);
    filter.process(block, offset, size, std::exp2(octave));
  });
  if (filter.at_rest()) octave = NAN;
}

Channel::Matrix Channel::matrix_at(Sample at) const {
  const double db = gain_.at(at);
  const float gain = db <= -200 ? 0 : static_cast<float>(from_db(db + trim_)) / pan_gains(0)[0];
  const auto [left, right] = pan_gains(static_cast<float>(pan_.at(at)));
  const auto same = static_cast<float>((1 + width_.at(at)) / 2);
  return {gain * left * same, gain * left * (1 - same), gain * right * (1 - same), gain * right * same};
}

bool Channel::process(Block& block) {
  const bool at_rest = std::ranges::all_of(tone_, [](const ToneControl& tone) { return tone.filter.at_rest(); });
  const float peak = block.peak();
  if (peak == 0 && at_rest) return false;
  if (!std::isfinite(peak)) {
    for (auto& channel : block.channels)
      std::ranges::replace_if(
          channel, [](float value) { return !std::isfinite(value); }, 0.F);
  }
  for (ToneControl& tone : tone_) tone.process(block, rate_);
  const bool fixed = gain_.is_fixed() && pan_.is_fixed() && width_.is_fixed();
  Matrix to = matrix_at(block.start / kGainStep * kGainStep);
  for_each_step(block, kGainStep, [&](Sample knot, int offset, int size) {
    const Matrix from = to;
    const Matrix next = to = fixed ? from : matrix_at(knot + kGainStep);
    float* left = block.left() + offset;
    float* right = block.right() + offset;
    const auto skipped = static_cast<int>(block.start + offset - knot);
    for (int n = 0; n < size; ++n) {
      const float along = static_cast<float>(skipped + n) / kGainStep;
      const float l = left[n];
      const float r = right[n];
      left[n] = mix(from[0], next[0], along) * l + mix(from[1], next[1], along) * r;
      right[n] = mix(from[2], next[2], along) * l + mix(from[3], next[3], along) * r;
    }
  });
  return true;
}

void Channel::send(const Block& block, Block& bus) const {
  if (reverb_.is_fixed()) return bus.add(block, static_cast<float>(reverb_.at(0)));
  std::vector<float> shares(block.size());
  reverb_.fill(block.start, shares);
  for (int c = 0; c < 2; ++c) {
    for (int n = 0; n < block.size(); ++n) bus.channels[c][n] += shares[n] * block.channels[c][n];
  }
}

}  // namespace sonoreel
