#pragma once

#include <vector>

#include "stages/base/scheme.h"

namespace sonoreel {

using ScaleKind = Kind<Scale(const Settings&, Scheme&)>;
const std::vector<ScaleKind>& scale_kinds();

}  // namespace sonoreel
