#include "stages/elements/instruments/kinds.h"

namespace sonoreel {

const std::vector<InstrumentKind>& instrument_kinds() {
  static const std::vector<InstrumentKind> kinds = {
      sonograph_kind(), voice_kind(),        trajectory_kind(),    scanline_kind(),    statson_kind(),
      endless_kind(),   endless_comb_kind(), endless_scale_kind(), accelerando_kind(),
  };
  return kinds;
}

}  // namespace sonoreel
