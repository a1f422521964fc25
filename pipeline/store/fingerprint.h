#pragma once

#include <string>

namespace sonoreel {

// The one way to tell that a file, or a folder of frames, has changed. The cache, the batch, the preview and a job
// under way all keep one and compare it with a new one.
struct Fingerprint {
  static Fingerprint of(const std::string& path);

  // Its size and samples of its bytes, which any copy shares. Empty if it cannot be read.
  std::string content;
  // When it was written. A program can put this back.
  std::string written;
  // When the file system last saw it touched. No program can put this back, and no copy keeps it.
  std::string touched;

  // What is still true once the file has been carried to another disk or machine. Receipts hold this.
  std::string portable() const { return content + "@" + written; }
  std::string text() const { return portable() + "@" + touched; }
  bool operator==(const Fingerprint&) const = default;
};

}  // namespace sonoreel
