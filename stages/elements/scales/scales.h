#pragma once

#include <vector>

#include "stages/elements/patchbay.h"

namespace sonoreel {

using ScaleKind = Kind<Scale(const Settings&, Patchbay&)>;
const std::vector<ScaleKind>& scale_kinds();

}  // namespace sonoreel
