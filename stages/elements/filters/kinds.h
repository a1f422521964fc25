#pragma once

#include "stages/elements/filters/filter.h"

namespace sonoreel {

FilterKind harmonic_filter_kind();
FilterKind chord_filter_kind();
FilterKind mode_filter_kind();
FilterKind notes_filter_kind();
FilterKind pulse_filter_kind();
FilterKind stretch_filter_kind();
FilterKind image_filter_kind();
FilterKind brightest_filter_kind();
FilterKind formula_filter_kind();

inline Key depth_key() {
  return key::control("depth", 1, {0, 1}, "How much of the filter applies; at 0 it does nothing.");
}

// Paints the `strokes` of a layer.
std::unique_ptr<Plate> make_strokes(const Settings& owner, Patchbay& bay, const FilterInput& input);

}  // namespace sonoreel
