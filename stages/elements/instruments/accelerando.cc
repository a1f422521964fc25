// The endless change of speed: the spiral's pitches, slowed until they are pulses.
#include <deque>

#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/spiral.h"
#include "stages/elements/instruments/striker.h"

namespace sonoreel {
namespace {

class Accelerando : public Instrument {
 public:
  Accelerando(const Settings& settings, Patchbay& bay)
      : clock_(bay.clock()),
        layers_(settings.integer("layers")),
        division_(settings.number("division")),
        rate_(settings, "rate", bay),
        climb_(Control(settings, "speed", bay), clock_),
        note_(settings, "note", bay),
        note_step_(settings, "note_step", bay),
        spread_(settings.number("spread")),
        window_(settings),
        striker_(settings, bay),
        phases_(layers_) {}

  void render(Block& block) override {
    for (; now_ < block.end(); now_ += Control::kStep) step();
    striker_.render(block);
  }

 private:
  // Slots run from the slowest pulse to the fastest. A layer that enters takes its phase from its neighbour, so
  // that with a whole division the pulses go on coinciding.
  void shift_slots(int64_t whole) {
    for (; whole_ < whole; ++whole_) {
      phases_.pop_back();
      phases_.push_front(phases_.empty() ? 0 : phases_.front() / division_);
    }
    for (; whole_ > whole; --whole_) {
      phases_.pop_front();
      phases_.push_back(phases_.empty() ? 0 : fraction(phases_.back() * division_));
    }
  }

  void step() {
    constexpr double kFastest = 200;  // pulses a second; past this they would be a pitch
    const double climb = climb_.at(now_ + Control::kStep / 2);
    shift_slots(static_cast<int64_t>(std::floor(climb)));
    double rate = rate_.at(now_) * std::pow(division_, fraction(climb) - layers_ / 2.0);
    for (int slot = 0; slot < layers_; ++slot, rate *= division_) {
      const double advance = rate * clock_.seconds(Control::kStep);
      const double due = std::ceil(phases_[slot]) - phases_[slot];
      phases_[slot] = fraction(phases_[slot] + advance);
      if (due >= advance || rate > kFastest) continue;
      const int layer = wrap(slot - whole_, layers_);
      const Sample start = now_ + std::llround(due / advance * Control::kStep);
      striker_.add({start, start + clock_.samples(std::min(1 / rate, 4.0)),
                    note_.at(now_) + layer * note_step_.at(now_), window_((slot + fraction(climb)) / layers_),
                    spread_ * std::sin(2.4 * layer)});
    }
  }

  const Clock& clock_;
  int layers_;
  double division_;
  Control rate_;
  Integral climb_;
  Control note_;
  Control note_step_;
  double spread_;
  SpectralWindow window_;
  Striker striker_;
  std::deque<double> phases_;
  int64_t whole_ = 0;
  Sample now_ = 0;
};

}  // namespace

InstrumentKind accelerando_kind() {
  return {{"accelerando", "Pulses that speed up or slow down for ever.",
           Keys{key::integer("layers", 4, {1, 16}, "How many pulses run at once."),
                key::number("division", 2, {1.01, 8}, "Each is this many times as fast as the last."),
                key::control("rate", 4, {0.01, 100, "a second"}, "The pulse in the middle of the window."),
                key::control("speed", 0.1, {-10, 10, "divisions a second"}, "Negative slows down."),
                key::control("note", 60, {12, 120}, "The pitch; 60 is middle C."),
                key::control("note_step", 0, {-24, 24, "semitones"},
                             "Gives each layer its own pitch, which shows the mechanism."),
                key::number("spread", 0, {0, 1}, "Scatters the layers across the stereo field.")} +
               SpectralWindow::keys() + Striker::keys(0.5)},
          construct<Accelerando>};
}

}  // namespace sonoreel
