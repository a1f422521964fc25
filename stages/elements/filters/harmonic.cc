// Timbre: a weight for each rank of harmonic (Lesbros, 2.1).
#include "stages/base/control.h"
#include "stages/base/numbers.h"
#include "stages/elements/filters/kinds.h"

namespace sonoreel {
namespace {

class HarmonicFilter : public Mask {
 public:
  HarmonicFilter(const Settings& settings, Patchbay& bay, const FilterInput& input)
      : Mask(input), rolloff_(settings, "rolloff", bay), even_(settings, "even", bay) {
    const int harmonics = input.scale.harmonics;
    if (settings.has("weights")) weights_ = settings.numbers("weights", {0, 100});
    weights_.resize(harmonics, settings.has("weights") ? 0 : 1);
    if (settings.has("weights") || settings.has("rolloff")) return;
    for (int rank = 0; rank < harmonics; ++rank) weights_[rank] = 1.0 * (harmonics - rank) / harmonics;
  }

 private:
  void apply(Sample at, std::span<float> lines) const override {
    const double rolloff = rolloff_.at(at);
    const double even = even_.at(at);
    std::vector<float> gains(weights_.size());
    for (int rank = 0; rank < count(gains); ++rank) {
      gains[rank] = static_cast<float>(weights_[rank] * (rolloff == 0 ? 1 : std::pow(rank + 1, -rolloff)) *
                                       (rank % 2 == 1 ? even : 1));
    }
    for (size_t first = 0; first < lines.size(); first += gains.size()) {
      for (size_t rank = 0; rank < gains.size(); ++rank) lines[first + rank] *= gains[rank];
    }
  }

  std::vector<double> weights_;
  Control rolloff_;
  Control even_;
};

}  // namespace

FilterKind harmonic_filter_kind() {
  return {{"harmonic",
           "Weights each line by its rank h among the harmonics, from 0; by default (harmonics - h) / harmonics.",
           {key::control("rolloff", 0, {0, 12}, "Weight by 1 / (h + 1)^rolloff instead.").optional(),
            key::free("weights", "a list of numbers", "Weight by these instead; ranks past the list are silent."),
            key::control("even", 1, {0, 4}, "A gain for the 2nd, 4th, 6th harmonic and so on; less sounds hollow.")}},
          construct<HarmonicFilter>};
}

}  // namespace sonoreel
