#include "pipeline/store/fingerprint.h"

#include <sys/stat.h>

#include <filesystem>

#include "pipeline/store/digest.h"
#include "stages/base/error.h"
#include "stages/media/film.h"

namespace sonoreel {
namespace {

// Receipts of release 1 hold this digest, so it must not change.
std::string sample_of(const std::string& path) {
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

std::string written_at(const std::string& path) {
  std::error_code ignored;
  return std::to_string(std::filesystem::last_write_time(path, ignored).time_since_epoch().count());
}

}  // namespace

Fingerprint Fingerprint::of(const std::string& path) {
  std::vector<std::string> files;
  try {
    files = files_of_film(path);
  } catch (const Error&) {
    // Whoever opens it will say why.
  }
  if (files.empty()) return {};

  Fingerprint print{sample_of(files[0])};
  std::string listing;
  for (const std::string& file : files) {
    struct stat status {};
    stat(file.c_str(), &status);
    listing += fmt::format("{} {}/", std::filesystem::path(file).filename().string(), status.st_size);
    print.written += written_at(file);
    print.touched += fmt::format("{} {}.{}/", status.st_ino, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
  }
  if (files[0] == path) return print;
  // Of a folder's frames only the first is sampled, since there can be a great many.
  return {digest(print.content + listing), digest(print.written), digest(print.touched)};
}

}  // namespace sonoreel
