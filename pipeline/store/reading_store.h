#pragma once

#include "stages/look/reading.h"

namespace sonoreel {

// A reading as bytes for the cache, apart from its pictures, its clock and its labels. The layout is this build's own,
// which the cache's keys see to.
void save_reading(const Reading& reading, Spool& spool);
void load_reading(const Spool& spool, Reading& reading);

}  // namespace sonoreel
