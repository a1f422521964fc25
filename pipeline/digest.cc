#include "pipeline/digest.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <filesystem>

namespace sonoreel {

std::string digest(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string digest(const Spool& spool, int64_t bytes) {
  constexpr int64_t kPiece = 1 << 18;
  std::string pieces;
  std::string piece;
  for (int64_t at = 0; at < bytes; at += kPiece) {
    piece.resize(std::min(kPiece, bytes - at));
    spool.read(at, std::span(piece));
    pieces += digest(piece);
  }
  return digest(pieces);
}

std::string fingerprint(const std::string& path) {
  const Spool file = Spool::open(path);
  const int64_t bytes = file.bytes();
  std::string ends(2 * std::min<int64_t>(bytes, 1 << 15), 0);
  file.read(0, std::span(ends).first(ends.size() / 2));
  file.read(bytes - std::ssize(ends) / 2, std::span(ends).last(ends.size() / 2));
  std::error_code ignored;
  return digest(
      fmt::format("{} {} {}", bytes, std::filesystem::last_write_time(path, ignored).time_since_epoch().count(), ends));
}

}  // namespace sonoreel
