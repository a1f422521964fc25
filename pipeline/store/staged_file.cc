#include "pipeline/store/staged_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>
#include <utility>

#include "stages/base/platform.h"
#include "stages/base/random.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLockSuffix = ".lock";

std::string hidden_prefix(const std::string& target) {
  return fmt::format(".sonoreel-{:016x}-", Random(0).fork(fs::path(target).filename().string()).bits());
}

// Not every file system can, and the file is whole either way.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

[[noreturn]] void refuse_existing(const std::string& name) {
  throw Error("{}: the file exists; choose another name, or add --overwrite to replace it", name);
}

}  // namespace

StagedFile::StagedFile(const std::string& path, bool overwrite) : name_(path), overwrite_(overwrite) {
  std::error_code error;
  if (fs::exists(fs::symlink_status(path, error)) && !overwrite) refuse_existing(path);
  if (error && error != std::errc::no_such_file_or_directory)
    throw Error("{}: cannot write it: {}", path, error.message());
  target_ = fs::weakly_canonical(fs::absolute(path), error).string();
  if (fs::exists(target_, error) && !fs::is_regular_file(target_, error))
    throw Error("{}: this is not a plain file, so it is not replaced", path);
  const fs::path folder = fs::path(target_).parent_path();
  if (!fs::is_directory(folder, error)) throw Error("{}: its folder does not exist; make it first", path);

  descriptor_ = platform::open_nameless(folder, 0666);
  if (descriptor_ >= 0) return;
  sweep_leftovers();
  temporary_ = hidden_name();
  // The lock is on a file of its own: on an SMB share it would bar every other descriptor from the output.
  lock_name_ = temporary_ + kLockSuffix;
  lock_ = open(lock_name_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  if (lock_ < 0) fail();
  flock(lock_, LOCK_EX | LOCK_NB);
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) return;
  const int cause = errno;
  clear_away();
  errno = cause;
  fail();
}

StagedFile::~StagedFile() { clear_away(); }

void StagedFile::clear_away() {
  for (const int descriptor : {descriptor_, lock_}) {
    if (descriptor >= 0) close(descriptor);
  }
  for (const std::string& name : {temporary_, lock_name_}) {
    if (!name.empty()) unlink(name.c_str());
  }
}

std::string StagedFile::hidden_name() const {
  return (fs::path(target_).parent_path() / fmt::format("{}{:08x}", hidden_prefix(target_), std::random_device()()))
      .string();
}

// A hidden file for the same output whose lock nobody holds was left by a run that was killed.
void StagedFile::sweep_leftovers() const {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(fs::path(target_).parent_path(), ignored)) {
    if (!entry.path().filename().string().starts_with(hidden_prefix(target_))) continue;
    const std::string lock_name = entry.path().string() + kLockSuffix;
    const int other = open(fs::exists(lock_name, ignored) ? lock_name.c_str() : entry.path().c_str(),
                           O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (other < 0) continue;
    const bool abandoned = flock(other, LOCK_EX | LOCK_NB) == 0;
    close(other);
    if (abandoned) unlink(entry.path().c_str());
  }
}

void StagedFile::fail() const { throw Error("{}: cannot write it: {}", name_, std::strerror(errno)); }

Destination StagedFile::destination() const {
  return {temporary_.empty() ? platform::path_of_nameless(descriptor_) : temporary_, name_};
}

void StagedFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t done = ::write(descriptor_, bytes.data(), bytes.size());
    if (done < 0 && errno != EINTR) fail();
    bytes.remove_prefix(std::max<ssize_t>(done, 0));
  }
}

// A network file system reports a full disk only here.
void StagedFile::sync() {
  if (!std::exchange(synced_, true) && fsync(descriptor_) != 0 && errno != EINVAL) fail();
}

void StagedFile::commit() {
  // Otherwise a power cut could leave the name with nothing behind it, or the file with no name.
  sync();
  take_name();
  sync_folder(fs::path(target_).parent_path());
}

void StagedFile::take_name() {
  struct stat old {};
  const bool replaces = overwrite_ && stat(target_.c_str(), &old) == 0;
  if (replaces) fchmod(descriptor_, old.st_mode & 0777);

  // A link fails if the name has been taken in the meantime, where a rename would replace it.
  const auto link_to = [&](const std::string& path) {
    return temporary_.empty() ? platform::name_nameless(descriptor_, path)
                              : link(temporary_.c_str(), path.c_str()) == 0;
  };
  if (!replaces && link_to(target_)) return;
  if (!overwrite_ && access(target_.c_str(), F_OK) == 0) refuse_existing(name_);
  if (temporary_.empty()) {
    const std::string hidden = hidden_name();
    if (!link_to(hidden)) fail();
    temporary_ = hidden;
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void refuse_to_replace_inputs(const std::string& output, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  if (!fs::exists(output, ignored)) return;
  for (const std::string& input : inputs) {
    if (fs::equivalent(output, input, ignored))
      throw Error("{}: this is the input {}, which is never replaced; choose another name", output, input);
  }
}

TentativeFolder::TentativeFolder(const std::string& path) {
  std::error_code error;
  for (fs::path level = fs::absolute(path); !fs::exists(level, error) && level.has_relative_path();
       level = level.parent_path())
    made_.push_back(level);
  fs::create_directories(path, error);
  if (!fs::is_directory(path))
    throw Error("{}: cannot make this folder: {}", path, error ? error.message() : "a file has its name");
  for (const std::string& folder : made_) sync_folder(fs::path(folder).parent_path());
}

TentativeFolder::~TentativeFolder() {
  for (const std::string& folder : made_) rmdir(folder.c_str());
}

}  // namespace sonoreel
