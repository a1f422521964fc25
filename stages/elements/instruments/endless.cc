// Risset's glissando and Shepard's steps.
#include "stages/base/flow.h"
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
        setup_(setup(settings, bay)) {}

  void render(Block& block) override {
    if (!bank_) {
      if (step_.is_fixed() && step_.at(0) == 0 && block.start > clock_.rate())
        glide_to((block.start - clock_.rate() / 10) / kGap * kGap);
      bank_.emplace(setup_, [this](Moment& moment) { return fill(moment); });
    }
    bank_->render(block);
  }

 private:
  static constexpr int kGap = 96;

  // A glide has no state but its phases, so the turns that it makes on the way can be added up side by side.
  void glide_to(Sample start) {
    constexpr Sample kStretch = Sample{4096} * kGap;
    std::vector<std::vector<double>> turns((start + kStretch) / kStretch, std::vector<double>(spiral_.layers()));
    parallel(count(turns), [&](int i) {
      for (Sample at = i * kStretch; at < (i + 1) * kStretch && at <= start; at += kGap)
        spiral_.add_frequencies(at, climb_.at(at), clock_.seconds(at == 0 || at == start ? kGap / 2 : kGap), turns[i]);
    });
    for (const std::vector<double>& stretch : turns) {
      for (size_t layer = 0; layer < stretch.size(); ++layer) setup_.phases[layer] += to_phase(stretch[layer]);
    }
    next_ = start;
  }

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
  LineBank::Setup setup_;
  std::optional<LineBank> bank_;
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
