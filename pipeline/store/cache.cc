#include "pipeline/store/cache.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <vector>

#include "pipeline/store/digest.h"
#include "pipeline/store/staged_file.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kExtension = ".look";

struct Entry {
  fs::file_time_type used;
  int64_t bytes;
  fs::path path;
};

std::vector<Entry> entries_in(const std::string& folder) {
  std::vector<Entry> entries;
  std::error_code error;
  for (const auto& file : fs::directory_iterator(folder, error)) {
    if (file.path().extension() != kExtension) continue;
    const auto bytes = static_cast<int64_t>(file.file_size(error));
    if (!error) entries.push_back({file.last_write_time(error), bytes, file.path()});
  }
  return entries;
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string trailer_for(const std::string& key, const Spool& spool, int64_t bytes) {
  return digest(key + digest(spool, bytes));
}

// For file systems on which a nameless file cannot be given a name.
void copy_as(const Spool& spool, const std::string& path) {
  StagedFile file(path, true);
  std::string piece;
  for (int64_t at = 0, bytes = spool.bytes(); at < bytes; at += std::ssize(piece)) {
    piece.resize(std::min<int64_t>(1 << 20, bytes - at));
    spool.read(at, std::span(piece));
    file.write(piece);
  }
  file.commit();
}

}  // namespace

Cache Cache::standard() {
  fs::path base = environment("XDG_CACHE_HOME");
  if (!base.is_absolute()) base = fs::path(environment("HOME")) / ".cache";
  if (!base.is_absolute()) return none();
  const std::string limit = environment("SONOREEL_CACHE_MB");
  const auto megabytes = limit.empty() ? 4096 : parse_number(limit);
  if (!megabytes || *megabytes < 0 || *megabytes > 1e9)
    throw UsageError("SONOREEL_CACHE_MB is \"{}\", but takes a number of megabytes", limit);
  return {(base / "sonoreel").string(), static_cast<int64_t>(*megabytes * 1e6)};
}

std::string Cache::path_of(const std::string& key) const {
  return fmt::format("{}/{}{}", folder_, digest(key), kExtension);
}

Cache::Usage Cache::usage() const {
  Usage usage;
  for (const Entry& entry : entries_in(folder_)) usage = {usage.entries + 1, usage.bytes + entry.bytes};
  return usage;
}

void Cache::clear() const {
  for (const Entry& entry : entries_in(folder_)) {
    std::error_code error;
    if (!fs::remove(entry.path, error) && error)
      throw Error("{}: cannot remove it: {}", entry.path.string(), error.message());
  }
}

std::optional<Spool> Cache::find(const std::string& key) const {
  if (most_bytes_ == 0) return {};
  try {
    Spool spool = Spool::open(path_of(key));
    const int64_t bytes = spool.bytes() - kTrailerBytes;
    std::string trailer(kTrailerBytes, 0);
    spool.read(bytes, std::span(trailer));
    if (trailer != trailer_for(key, spool, bytes)) return {};
    std::error_code ignored;
    fs::last_write_time(path_of(key), fs::file_time_type::clock::now(), ignored);
    return spool;
  } catch (const Error&) {
    return {};
  }
}

Spool Cache::new_spool() const {
  std::error_code ignored;
  // The entries are pictures of the user's films.
  if (most_bytes_ > 0 && fs::create_directories(folder_, ignored))
    fs::permissions(folder_, fs::perms::owner_all, ignored);
  try {
    constexpr uintmax_t kNearlyFull = 256 << 20;
    if (most_bytes_ > 0 && fs::space(folder_, ignored).available > kNearlyFull) return Spool::create(folder_);
  } catch (const Error&) {
    // A cache that cannot be written is done without.
  }
  return Spool::create();
}

void Cache::store(const std::string& key, Spool& spool) const {
  const int64_t bytes = spool.bytes();
  const bool kept = bytes + kTrailerBytes <= most_bytes_;
  const std::string trailer = kept ? trailer_for(key, spool, bytes) : std::string(kTrailerBytes, 0);
  spool.write(bytes, std::span(trailer));
  if (!kept) return;
  std::error_code ignored;
  fs::remove(path_of(key), ignored);
  try {
    if (!spool.keep_as(path_of(key)) && !fs::exists(path_of(key), ignored)) copy_as(spool, path_of(key));
  } catch (const Error&) {
    // It will be made again when it is next wanted.
  }
  evict();
}

void Cache::evict() const {
  std::vector<Entry> entries = entries_in(folder_);
  std::ranges::sort(entries, std::greater(), &Entry::used);
  int64_t total = 0;
  std::error_code ignored;
  for (const Entry& entry : entries) {
    total += entry.bytes;
    if (total > most_bytes_) fs::remove(entry.path, ignored);
  }
}

}  // namespace sonoreel
