#pragma once

#include <string>
#include <string_view>

#include "stages/base/spool.h"

namespace sonoreel {

// 32 hexadecimal digits that stand for the bytes.
std::string digest(std::string_view bytes);
// The same for the first `bytes` of a spool.
std::string digest(const Spool& spool, int64_t bytes);

// A file's size and samples of its bytes, which a copy shares. Empty if it cannot be read.
std::string content_fingerprint(const std::string& path);
// The same and its modification time, so it changes whenever the file does. Machines that share a file agree on it.
std::string fingerprint(const std::string& path);

}  // namespace sonoreel
