#include "pipeline/digest.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <filesystem>

#include "stages/base/error.h"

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

std::string content_fingerprint(const std::string& path) {
  constexpr int64_t kSample = 1 << 14;
  constexpr int kSamples = 16;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  try {
    const Spool file = Spool::open(path);
    const int64_t bytes = file.bytes();
    if (bytes <= kSample * kSamples) return digest(file, bytes);
    std::string samples(kSample * kSamples, 0);
    for (int i = 0; i < kSamples; ++i)
      file.read((bytes - kSample) * i / (kSamples - 1), std::span(samples).subspan(i * kSample, kSample));
    return digest(samples + std::to_string(bytes));
  } catch (const Error&) {
    return "";
  }
}

std::string fingerprint(const std::string& path) {
  std::error_code ignored;
  return fmt::format("{}@{}", content_fingerprint(path),
                     std::filesystem::last_write_time(path, ignored).time_since_epoch().count());
}

}  // namespace sonoreel
