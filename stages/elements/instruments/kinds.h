#pragma once

#include "stages/elements/instruments/instrument.h"

namespace sonoreel {

InstrumentKind sonograph_kind();
InstrumentKind voice_kind();
InstrumentKind trajectory_kind();
InstrumentKind scanline_kind();
InstrumentKind statson_kind();
InstrumentKind endless_kind();
InstrumentKind endless_comb_kind();
InstrumentKind endless_scale_kind();
InstrumentKind accelerando_kind();

}  // namespace sonoreel
