#include "stages/elements/instruments/spiral.h"

#include "stages/base/numbers.h"
#include "stages/base/pitch.h"

namespace sonoreel {

Keys SpectralWindow::keys() {
  return {key::choice("window", {"gaussian", "triangle", "sine", "squarish", "pinched"},
                      "The envelope over the layers' whole range."),
          key::number("breadth", 1, {0.1, 10}, "Widens the gaussian, and curves squarish and pinched further.")};
}

SpectralWindow::SpectralWindow(const Settings& settings)
    : shape_(settings.choice<Shape>("window")), breadth_(settings.number("breadth")) {}

double SpectralWindow::operator()(double place) const {
  // A silent margin, in which a layer can jump to the other end unheard.
  const double rise = ramp(std::min(place, 1 - place), 0.004, 0.5);
  const auto curved = [&](double curve) { return std::expm1(curve * rise) / std::expm1(curve); };
  const auto bell = [&](double away) { return std::exp(-4.5 * square(away / breadth_)); };
  switch (shape_) {
    case Shape::kGaussian:
      return (bell(1 - rise) - bell(1)) / (1 - bell(1));
    case Shape::kSine:
      return std::sin(kPi / 2 * rise);
    case Shape::kSquarish:
      return curved(-4 * breadth_);
    case Shape::kPinched:
      return curved(4 * breadth_);
    default:
      return rise;
  }
}

Keys Spiral::keys() {
  return Keys{key::integer("layers", 8, {1, 1024}, "How many sound at once."),
              key::control("interval", 12, {0.01, 48, "semitones"}, "From one layer to the next."),
              key::control("centre", 60, {0, 135}, "The middle of the window as a note; 60 is middle C."),
              key::control("tilt", 0, {-24, 24, "dB an octave"},
                           "Below 0 it softens the higher layers, to which the ear is keener.")} +
         SpectralWindow::keys();
}

Key Spiral::speed_key() {
  return key::control("speed", 0.1, {-100, 100, "intervals a second"}, "Negative falls. Try \"2 * camera_y\".");
}

Spiral::Spiral(const Settings& settings, Patchbay& bay)
    : layers_(settings.integer("layers")),
      interval_(settings, "interval", bay),
      centre_(settings, "centre", bay),
      tilt_(settings, "tilt", bay),
      window_(settings) {}

std::vector<Spiral::Layer> Spiral::at(Sample sample, double climb) const {
  const double range = layers_ * interval_.at(sample);
  const double centre = centre_.at(sample);
  const double tilt = tilt_.at(sample);
  std::vector<Layer> layers(layers_);
  for (int i = 0; i < layers_; ++i) {
    const double place = fraction((climb + i) / layers_);
    const double above = range * (place - 0.5);
    const double note = centre + above;
    // Layers outside hearing are silent, and keep a frequency that is safe to compute with.
    const double audible = ramp(note, 0, 12) * ramp(note, 150, 140);
    layers[i] = {std::clamp(note, 0.0, 150.0), window_(place) * audible * from_db(std::min(tilt * above / 12, 40.0))};
  }
  return layers;
}

void Spiral::add_frequencies(Sample sample, double climb, double seconds, std::span<double> turns) const {
  const double interval = interval_.at(sample);
  const double ratio = std::exp2(interval / 12);
  static const std::pair bounds(note_hz(0), note_hz(150));
  double hz = note_hz(centre_.at(sample) + interval * (fraction(climb) - layers_ / 2.0));
  for (int slot = 0, layer = wrap(-static_cast<int64_t>(std::floor(climb)), layers_); slot < layers_;
       ++slot, hz *= ratio) {
    turns[layer] += seconds * std::clamp(hz, bounds.first, bounds.second);
    if (++layer == layers_) layer = 0;
  }
}

}  // namespace sonoreel
