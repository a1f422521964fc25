#include "stages/elements/scales/scales.h"

#include "stages/base/formula.h"
#include "stages/base/limits.h"
#include "stages/elements/needs.h"
#include "stages/elements/scales/scala.h"

namespace sonoreel {
namespace {

Range frequencies() { return {0.001, 1e6, "Hz"}; }

Key base_key(double fallback) {
  return key::number("base", fallback, frequencies(), "The frequency of the bottom line.");
}
Key lines_key() { return key::integer("lines", 256, {1, limits::kLines}, "How many steps the scale has."); }
Key harmonics_key(int fallback) {
  return key::integer("harmonics", fallback, {1, 1024},
                      "Lines to each step: its fundamental, then whole multiples of it.");
}

// Gives each of `steps` fundamentals its harmonics. `size_key` is blamed if that makes too many lines.
template <class Fundamental>
Scale with_harmonics(const Settings& settings, std::string_view size_key, int steps, Fundamental fundamental) {
  Scale scale{{}, settings.integer("harmonics")};
  if (int64_t{steps} * scale.harmonics > limits::kLines) {
    settings.fail(size_key, fmt::format("times harmonics is past the limit of {} lines", limits::kLines));
  }
  for (int step = 0; step < steps; ++step) {
    const double hz = fundamental(step);
    if (!(hz > 0)) {
      settings.fail(settings.has("formula") ? "formula" : size_key,
                    fmt::format("step {} comes to {} Hz; a frequency must be above 0", step, hz));
    }
    // Far above Nyquist a line is silent anyway, and this keeps it finite.
    for (int rank = 0; rank < scale.harmonics; ++rank) scale.hz.push_back(std::min(hz, 1e9) * (1 + rank));
  }
  return scale;
}

Scale chromatic_harmonic(const Settings& settings, Patchbay& /*bay*/) {
  // Whole octaves are exact doublings, so that lines which should coincide do, and can be merged.
  return with_harmonics(settings, "semitones", settings.integer("semitones"), [base = settings.number("base")](int i) {
    return std::ldexp(base * std::exp2(i % 12 / 12.0), i / 12);
  });
}

Scale linear(const Settings& settings, Patchbay& /*bay*/) {
  return with_harmonics(
      settings, "lines", settings.integer("lines"),
      [base = settings.number("base"), step = settings.number("step")](int i) { return base + step * i; });
}

Scale logarithmic(const Settings& settings, Patchbay& /*bay*/) {
  return with_harmonics(settings, "lines", settings.integer("lines"),
                        [base = settings.number("base"), density = settings.number("per_octave")](int i) {
                          return base * std::exp2(i / density);
                        });
}

Scale by_formula(const Settings& settings, Patchbay& /*bay*/) {
  const Formula formula = settings.parsed("formula", [&] { return Formula(settings.text("formula"), {"i", "lines"}); });
  const int lines = settings.integer("lines");
  return with_harmonics(settings, "lines", lines, [&](int i) {
    const double hz = formula(std::array{1.0 * i, 1.0 * lines});
    if (!std::isfinite(hz)) settings.fail("formula", fmt::format("at i = {} it is not a finite number", i));
    return hz;
  });
}

Scale listed(const Settings& settings, Patchbay& /*bay*/) {
  const std::vector<double> hz = settings.numbers("frequencies", frequencies());
  if (hz.empty()) settings.fail("frequencies", "is empty; give at least one");
  return with_harmonics(settings, "frequencies", count(hz), [&](int i) { return hz[i]; });
}

Scale at_random(const Settings& settings, Patchbay& bay) {
  const double low = settings.number("low");
  const double high = settings.number("high");
  if (low >= high) settings.fail("high", "must be above low");
  Random random =
      (settings.has("seed") ? Random(settings.integer("seed")) : bay.random().fork(settings.name())).fork("scale");
  const bool in_pitch = settings.word("even_in") == "pitch";
  std::vector<double> hz(settings.integer("lines"));
  for (double& line : hz) line = in_pitch ? low * std::pow(high / low, random.uniform()) : random.between(low, high);
  std::ranges::sort(hz);
  return with_harmonics(settings, "lines", count(hz), [&](int i) { return hz[i]; });
}

Scale from_scala(const Settings& settings, Patchbay& bay) {
  const std::string path = settings.file("file");
  const auto octaves = settings.parsed("file", [&] {
    return parse_scala(bay.supplies().give(TextNeed{path, "Scala tuning"}), path);
  });
  if (!settings.has("mapping")) {
    return with_harmonics(settings, "lines", settings.integer("lines"), [&, base = settings.number("base")](int i) {
      return base * std::exp2(octaves_of(octaves, i));
    });
  }
  const std::string mapping = settings.file("mapping");
  const auto hz = settings.parsed("mapping", [&] {
    return parse_keyboard(bay.supplies().give(TextNeed{mapping, "keyboard mapping"}), mapping, octaves);
  });
  // It has a pitch of its own, so base only says where the lines start.
  const auto first = settings.has("base")
                         ? std::ranges::find_if(hz, [&](double one) { return one > 0.9995 * settings.number("base"); })
                         : hz.begin();
  if (first == hz.end()) settings.fail("base", "is above every key of the mapping");
  return with_harmonics(settings, "lines", std::min(settings.integer("lines"), static_cast<int>(hz.end() - first)),
                        [&](int i) { return first[i]; });
}

}  // namespace

const std::vector<ScaleKind>& scale_kinds() {
  static const std::vector<ScaleKind> kinds = {
      {{"chromatic-harmonic",
        "Lesbros's scale: semitones, each holding its own harmonics, so that a thick stroke is a rich note and not a "
        "cluster.",
        {base_key(6.875), key::integer("semitones", 73, {1, 1024}, "How many semitones the scale has."),
         harmonics_key(32)}},
       chromatic_harmonic},
      {{"linear",
        "Equal steps in hertz.",
        {base_key(55), key::number("step", 55, frequencies(), "The distance between steps."), lines_key(),
         harmonics_key(1)}},
       linear},
      {{"logarithmic",
        "Equal steps in pitch.",
        {base_key(55), key::number("per_octave", 36, {0.01, 12000}, "Steps in an octave."), lines_key(),
         harmonics_key(1)}},
       logarithmic},
      {{"formula",
        "Any frequencies, by a formula.",
        {key::text("formula", "a formula", "The frequency in Hz of step i, from 0 at the bottom; lines is known too.")
             .required(),
         lines_key(), harmonics_key(1)}},
       by_formula},
      {{"list",
        "Any frequencies, one by one.",
        {key::free("frequencies", "a list of numbers", "In Hz, from the bottom line up.").required(),
         harmonics_key(1)}},
       listed},
      {{"random",
        "A seeded random set of frequencies, from the lowest up.",
        {key::number("low", 55, frequencies(), "The least that one can be."),
         key::number("high", 7040, frequencies(), "The most."),
         key::choice("even_in", {"pitch", "hertz"}, "What they are spread evenly in."),
         key::integer("seed", 0, {0, 2147483647}, "Fixes the set; by default it follows the score's seed.").optional(),
         lines_key(), harmonics_key(1)}},
       at_random},
      {{"scala",
        "A Scala tuning, repeated upwards at its own period.",
        {key::text("file", "a path", "The .scl file, relative to the score file.").required(),
         key::text("mapping", "a path",
                   "A .kbm file. Its keys are then the lines, at its own pitch: all of them, or those from base up."),
         base_key(55), lines_key(), harmonics_key(1)}},
       from_scala},
  };
  return kinds;
}

}  // namespace sonoreel
