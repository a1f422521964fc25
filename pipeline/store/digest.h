#pragma once

#include <string>
#include <string_view>

#include "stages/base/spool.h"

namespace sonoreel {

// 32 hexadecimal digits that stand for the bytes.
std::string digest(std::string_view bytes);
// The same for the first `bytes` of a spool.
std::string digest(const Spool& spool, int64_t bytes);

}  // namespace sonoreel
