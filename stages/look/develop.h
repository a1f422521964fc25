#pragma once

#include <array>
#include <span>
#include <vector>

#include "stages/look/raster.h"

namespace sonoreel {

// Raw sample values of a picture's four components, one of each for every colour wanted.
using Components = std::array<std::vector<float>, 4>;

// Turns them into colours as a standard display shows them: range and matrix applied, HDR tone-mapped, alpha over
// black.
void develop(const Picture& picture, const Components& components, std::span<Rgb> colours);

// The upright picture at any size, top row first. Each colour is the mean of the area it covers, taken straight
// from the decoder's planes.
std::vector<Rgb> develop_at_size(const Picture& picture, int width, int height);
// The same as bytes, on a raster that stands for a frame of this `aspect`. A picture of another shape is fitted inside
// it, on black.
Raster to_raster(const Picture& picture, int width, int height, double aspect);

}  // namespace sonoreel
