#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>

namespace sonoreel {

// All that Sonoreel asks of the system beyond POSIX. Each call has a portable way, which is taken on other systems and
// when SONOREEL_POSIX is defined.
namespace platform {

// A new file in `folder` that has no name, open for reading and writing. Negative where there are no such files.
int open_nameless(const std::string& folder, int mode);
// A path by which this process, or a program that it starts, opens such a file.
std::string path_of_nameless(int descriptor);
// Gives such a file a name, unless that is taken.
bool name_nameless(int descriptor, const std::string& path);

// For a forked child: it gets SIGTERM once `parent` is gone, even if that has happened already.
void end_with_parent(pid_t parent);

// The cores that this process may run on.
int usable_cores();
int64_t memory_bytes();

// Blocks of sound come and go all the time. Handing each back to the system would mean faulting it in again.
void keep_freed_memory();

}  // namespace platform

}  // namespace sonoreel
