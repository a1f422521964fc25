#include "stages/base/platform.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <thread>

#if defined(__linux__) && defined(__GLIBC__) && !defined(SONOREEL_POSIX)
#define SONOREEL_LINUX
#include <malloc.h>
#include <sched.h>
#include <sys/prctl.h>
#endif

namespace sonoreel::platform {

#ifdef SONOREEL_LINUX

int open_nameless(const std::string& folder, int mode) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
  if (descriptor < 0 || access(path_of_nameless(descriptor).c_str(), F_OK) == 0) return descriptor;
  close(descriptor);  // /proc is not mounted
  return -1;
}

std::string path_of_nameless(int descriptor) {
  // In a container, /proc may know this process by another number than its own.
  std::error_code ignored;
  return fmt::format("/proc/{}/fd/{}", std::filesystem::read_symlink("/proc/self", ignored).string(), descriptor);
}

bool name_nameless(int descriptor, const std::string& path) {
  return linkat(AT_FDCWD, path_of_nameless(descriptor).c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void end_with_parent(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) std::raise(SIGTERM);
}

int usable_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

void keep_freed_memory() {
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  // FFmpeg's aligned blocks would have the fast bins gathered up again and again.
  mallopt(M_MXFAST, 0);
}

#else

int open_nameless(const std::string& /*folder*/, int /*mode*/) { return -1; }

std::string path_of_nameless(int /*descriptor*/) { return ""; }

bool name_nameless(int /*descriptor*/, const std::string& /*path*/) { return false; }

void end_with_parent(pid_t parent) {
  std::thread([parent] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    kill(getpid(), SIGTERM);
  }).detach();
}

int usable_cores() { return std::max(1, static_cast<int>(std::thread::hardware_concurrency())); }

void keep_freed_memory() {}

#endif

int64_t memory_bytes() {
#ifdef _SC_PHYS_PAGES
  return int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);
#else
  return int64_t{4} << 30;
#endif
}

}  // namespace sonoreel::platform
