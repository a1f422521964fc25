#pragma once

#include "pipeline/store/cache.h"
#include "pipeline/store/input.h"
#include "stages/look/reading.h"

namespace sonoreel {

// Completes `reading` with what the cache has, and decodes the film, once, only if something is still missing.
Reading read_film(const Input& input, const PictureNeeds& needs, int sample_rate, const Cache& cache, Watch& watch,
                  Reading reading = {});

}  // namespace sonoreel
