#pragma once

#include "stages/elements/patchbay.h"

namespace sonoreel {

// A signal that formulas can name.
struct SignalKind {
  std::string name;
  std::string help;
  std::function<Signal(Patchbay&)> make;
};

// Those of the picture, and then those of the music.
const std::vector<SignalKind>& signal_kinds();

}  // namespace sonoreel
