#include "stages/base/spool.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "stages/base/error.h"

namespace sonoreel {
namespace {

// /var/tmp before /tmp, which is often memory.
std::string temporary_folder() {
  const char* chosen = std::getenv("TMPDIR");
  if (chosen != nullptr && *chosen != 0) return chosen;
  return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

}  // namespace

Spool Spool::create(const std::string& folder) {
  const std::string place = folder.empty() ? temporary_folder() : folder;
  int descriptor = ::open(place.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor < 0) {
    std::string name = place + "/.sonoreel-XXXXXX";
    descriptor = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor >= 0) unlink(name.c_str());
  }
  if (descriptor < 0) {
    throw Error("{}: cannot make a working file: {}; set TMPDIR to a writable folder", place, std::strerror(errno));
  }
  return {descriptor, place};
}

Spool Spool::open(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw Error("{}: {}", path, std::strerror(errno));
  return {descriptor, path};
}

Spool::Spool(Spool&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), place_(std::move(other.place_)) {}

Spool& Spool::operator=(Spool&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(place_, other.place_);
  return *this;
}

Spool::~Spool() {
  if (descriptor_ >= 0) close(descriptor_);
}

int64_t Spool::bytes() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
}

std::string Spool::handle() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

bool Spool::keep_as(const std::string& path) const {
  return linkat(AT_FDCWD, handle().c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void Spool::write_bytes(int64_t offset, std::span<const std::byte> data) {
  while (!data.empty()) {
    const ssize_t done = pwrite(descriptor_, data.data(), data.size(), offset);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) {
      throw Error(
          "{}: cannot write a working file: {}; make room there, or choose other folders with TMPDIR and "
          "XDG_CACHE_HOME",
          place_, std::strerror(errno));
    }
    data = data.subspan(done);
    offset += done;
  }
}

void Spool::read_bytes(int64_t offset, std::span<std::byte> data) const {
  while (!data.empty()) {
    const ssize_t done = pread(descriptor_, data.data(), data.size(), offset);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0)
      throw Error("{}: cannot read a working file: {}", place_, done == 0 ? "it is cut short" : std::strerror(errno));
    data = data.subspan(done);
    offset += done;
  }
}

}  // namespace sonoreel
