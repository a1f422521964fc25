#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "stages/base/spool.h"

namespace sonoreel {

// Keeps what the look stage made, one file to a key. An entry appears whole or not at all, and ends with a digest
// of its key and its content, so a stale or damaged one is never taken for good. The least recently used go first.
// Any number of processes may share it, and a cache that cannot be written is simply not used.
class Cache {
 public:
  struct Usage {
    int entries = 0;
    int64_t bytes = 0;
  };

  // Under XDG_CACHE_HOME, bounded by SONOREEL_CACHE_MB.
  static Cache standard();
  static Cache none() { return {"", 0}; }
  Cache(std::string folder, int64_t most_bytes) : folder_(std::move(folder)), most_bytes_(most_bytes) {}

  const std::string& folder() const { return folder_; }
  int64_t most_bytes() const { return most_bytes_; }
  Usage usage() const;
  void clear() const;

  // An entry's content is followed by kTrailerBytes of the cache's own.
  static constexpr int64_t kTrailerBytes = 32;
  std::optional<Spool> find(const std::string& key) const;
  // A spool to fill, in a place from which it can become an entry without being copied.
  Spool new_spool() const;
  // Adds the trailer, whether or not the entry is kept.
  void store(const std::string& key, Spool& spool) const;

 private:
  std::string path_of(const std::string& key) const;
  void evict() const;

  std::string folder_;
  int64_t most_bytes_;
};

}  // namespace sonoreel
