#include "stages/base/spool.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/platform.h"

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
  Spool spool = create_with_path(folder);
  if (!spool.hidden_name_.empty()) unlink(std::exchange(spool.hidden_name_, "").c_str());
  return spool;
}

Spool Spool::create_with_path(const std::string& folder) {
  const std::string place = folder.empty() ? temporary_folder() : folder;
  Spool spool(platform::open_nameless(place, 0600), place);
  if (spool.descriptor_ >= 0) return spool;
  std::string name = place + "/.sonoreel-XXXXXX";
  spool.descriptor_ = mkstemp(name.data());
  if (spool.descriptor_ < 0) {
    throw Error("{}: cannot make a working file: {}; set TMPDIR to a writable folder", place, std::strerror(errno));
  }
  fcntl(spool.descriptor_, F_SETFD, FD_CLOEXEC);
  spool.hidden_name_ = std::move(name);
  return spool;
}

Spool Spool::open(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw Error("{}: {}", path, std::strerror(errno));
  return {descriptor, path};
}

Spool::Spool(Spool&& other) noexcept { *this = std::move(other); }

Spool& Spool::operator=(Spool&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(place_, other.place_);
  std::swap(hidden_name_, other.hidden_name_);
  return *this;
}

Spool::~Spool() {
  if (!hidden_name_.empty()) unlink(hidden_name_.c_str());
  if (descriptor_ >= 0) close(descriptor_);
}

int64_t Spool::bytes() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
}

std::string Spool::path() const {
  return hidden_name_.empty() ? platform::path_of_nameless(descriptor_) : hidden_name_;
}

bool Spool::keep_as(const std::string& path) const { return platform::name_nameless(descriptor_, path); }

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
