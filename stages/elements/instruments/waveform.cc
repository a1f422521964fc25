#include "stages/elements/instruments/waveform.h"

#include "stages/base/error.h"
#include "stages/base/formula.h"
#include "stages/base/text.h"
#include "stages/dsp/wavetable.h"

namespace sonoreel {
namespace {

// The amplitude of each sine in a named wave's Fourier series.
std::optional<double> named_series(const std::string& name, int rank) {
  const bool odd = rank % 2 == 1;
  if (name == "sine") return rank == 1 ? 1 : 0;
  if (name == "square") return odd ? 4 / kPi / rank : 0;
  if (name == "saw") return (odd ? 2 : -2) / kPi / rank;
  if (name == "triangle") return odd ? (rank % 4 == 1 ? 8 : -8) / square(kPi * rank) : 0;
  return {};
}

Harmonics of_formula(const Settings& settings, int most) {
  const Formula formula = settings.parsed("waveform", [&] { return Formula(settings.text("waveform"), {"x"}); });
  std::vector<float> period(8192);
  for (int n = 0; n < count(period); ++n) {
    const double x = (n + 0.5) / count(period);
    const double value = formula({&x, 1});
    if (!(std::abs(value) <= 1000))
      settings.fail("waveform", fmt::format("at x = {:.4} it is {}; it must stay within 1000", x, value));
    period[n] = static_cast<float>(value);
  }
  return analyse_period(period, most);
}

Harmonics harmonics_of(const Settings& settings, int most) {
  const Value& given = settings.value("waveform");
  const std::string name = lower(trim(given.text));
  if (given.is_text() && !named_series(name, 1)) {
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos && name != "x") {
      settings.fail(
          "waveform",
          fmt::format("\"{}\" is unknown; give sine, triangle, square, saw, a list or a formula of x", given.text));
    }
    return of_formula(settings, most);
  }
  const std::vector<double> listed =
      given.is_text() ? std::vector<double>() : settings.numbers("waveform", {-100, 100});
  Harmonics harmonics(1);
  for (int rank = 1; rank <= (given.is_text() ? most : std::min(count(listed), 1024)); ++rank) {
    harmonics.emplace_back(
        0, -static_cast<float>(given.is_text() ? named_series(name, rank).value_or(0) : listed[rank - 1]));
  }
  return harmonics;
}

}  // namespace

Keys waveform_keys() {
  return {key::free("waveform", "sine, triangle, square, saw; a list; or a formula",
                    "A name, the amplitudes of its harmonics, or one period as a formula of x from 0 to 1.")
              .by_default("sine"),
          key::integer("partials", 32, {1, 1024}, "How many harmonics of a named or computed waveform to play.")};
}

Waveform read_waveform(const Settings& settings) {
  const Harmonics harmonics = harmonics_of(settings, settings.integer("partials"));
  Waveform waveform;
  for (int rank = 1; rank < count(harmonics); ++rank) {
    const std::complex<double> harmonic = harmonics[rank];
    if (std::abs(harmonic) > 1e-6)
      waveform.push_back({rank, static_cast<float>(std::abs(harmonic)), to_phase(std::arg(harmonic) / kTurn)});
  }
  if (waveform.empty()) settings.fail("waveform", "is flat, and would be silent");
  return waveform;
}

}  // namespace sonoreel
