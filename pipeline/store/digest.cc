#include "pipeline/store/digest.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>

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

}  // namespace sonoreel
