#pragma once

#include <string>
#include <string_view>

#include "stages/base/spool.h"

namespace sonoreel {

// 32 hexadecimal digits that stand for the bytes.
std::string digest(std::string_view bytes);
// The same for the first `bytes` of a spool.
std::string digest(const Spool& spool, int64_t bytes);

// Changes whenever a file does: its size and time, and its first and last bytes. It is the same on every machine
// that shares the file.
std::string fingerprint(const std::string& path);

}  // namespace sonoreel
