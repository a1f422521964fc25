// Measurements of sound, by plain sums in double precision that share nothing with the product's own DSP.
#pragma once

#include <span>
#include <vector>

#include "stages/base/sound.h"

namespace sonoreel::test {

constexpr int kRate = 48000;
// The gain of each channel for a sound in the middle.
constexpr double kCentre = std::numbers::sqrt2 / 2;
using Samples = std::span<const float>;

// From `from` until `to` seconds of one channel.
Samples part(const Block& sound, double from, double to, int channel = 0);

double rms(Samples samples);
// The amplitude of the sinusoid at `hz`, under a window whose leakage is below -140 dB.
double amplitude_at(Samples samples, double hz, int rate = kRate);
// The strongest frequency between two, to a hundredth of the window's resolution.
double strongest_hz(Samples samples, double low, double high);
// The level, beside the whole, of everything that is not at one of these frequencies. Takes the first 2^k samples.
double rest_db(Samples samples, const std::vector<double>& frequencies);
// The same for all the multiples of a fundamental.
double inharmonic_db(Samples samples, double fundamental);
double signal_to_error_db(const std::vector<double>& reference, Samples samples);
// The largest step from one sample to the next.
double largest_step(Samples samples);
// The times, in seconds, at which the level over `window` seconds rises through half of its maximum.
std::vector<double> rises(Samples samples, double window = 0.001);

}  // namespace sonoreel::test
