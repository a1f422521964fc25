// Risset's glissando and Shepard's steps.
#include "stages/base/pitch.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/line_bank.h"
#include "stages/elements/instruments/spiral.h"

namespace sonoreel {
namespace {

class Endless : public Instrument {
 public:
  Endless(const Settings& settings, Patchbay& bay)
      : clock_(bay.clock()),
        spiral_(settings, bay),
        climb_(Control(settings, "speed", bay), clock_),
        step_(settings, "step", bay),
        bank_(setup(settings, bay), [this](Moment& moment) { return fill(moment); }) {}

  void render(Block& block) override { bank_.render(block); }

 private:
  LineBank::Setup setup(const Settings& settings, Patchbay& bay) {
    Random random = bay.random().fork(settings.name());
    LineBank::Setup result{.waveform = read_waveform(settings)};
    for (int i = 0; i < spiral_.layers(); ++i) {
      result.phases.push_back(to_phase(settings.number("random_phase") * random.uniform()));
      gains_.push_back(pan_gains(static_cast<float>(settings.number("spread") * std::sin(2.4 * i))));
    }
    return result;
  }

  bool fill(Moment& moment) {
    constexpr int kGap = 96;
    constexpr double kJoin = 0.008;  // seconds to fade out of one step, and again into the next
    const Sample at = moment.at = next_;
    next_ += kGap;
    const double step = step_.at(at) / spiral_.interval(at);
    const double steps = step > 0 ? std::floor((climb_.at(at + clock_.samples(kJoin)) - held_) / step + 1e-9) : 0;
    // The pitch moves only while the gate is shut, so a step's size may change without disturbing the held note.
    const bool moves = gate_ == 0;
    held_ = step == 0 ? climb_.at(at) : moves ? held_ + steps * step : held_;
    gate_ = at == 0 ? 0 : unit(gate_ + (steps == 0 || moves ? 1 : -1) * clock_.seconds(kGap) / kJoin);

    const auto layers = spiral_.at(at, held_);
    for (size_t i = 0; i < layers.size(); ++i) {
      const auto level = static_cast<float>(gate_ * layers[i].level);
      moment.left[i] = level * gains_[i][0];
      moment.right[i] = level * gains_[i][1];
      moment.speed[i] = note_hz(layers[i].note) / clock_.rate();
    }
    return true;
  }

  const Clock& clock_;
  Spiral spiral_;
  Integral climb_;
  Control step_;
  std::vector<std::array<float, 2>> gains_;
  LineBank bank_;
  Sample next_ = 0;
  double held_ = 0;
  double gate_ = 0;
};

}  // namespace

InstrumentKind endless_kind() {
  return {{"endless", "A tone that rises or falls for ever: Risset's glissando, or with a step, Shepard's scale.",
           Keys{Spiral::speed_key(),
                key::control("step", 0, {0, 48, "semitones"}, "Move in steps of this size; 0 glides.")} +
               Spiral::keys() +
               Keys{key::number("random_phase", 0, {0, 1},
                                "Scatters the layers' starting phases, which calms the beating of close ones."),
                    key::number("spread", 0, {0, 1}, "Scatters the layers across the stereo field.")} +
               waveform_keys()},
          construct<Endless>};
}

}  // namespace sonoreel
