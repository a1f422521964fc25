#pragma once

#include "stages/base/watch.h"
#include "stages/look/reading.h"

namespace sonoreel {

// The paths of an editor's lists; empty where there is none.
struct EditListPaths {
  std::string cuts;
  std::string hits;
};

// One of them, read before the film is.
class EditListFile {
 public:
  // Throws UsageError if it cannot be read.
  EditListFile(const std::string& path, std::string_view what);

  explicit operator bool() const { return !path_.empty(); }
  const std::string& path() const { return path_; }
  // Both throw UsageError for a fault in the list, and warn of what lies outside the film.
  std::vector<Transition> cuts(const Reading& reading, Watch& watch) const;
  std::vector<Sample> hits(const Reading& reading, Watch& watch) const;

 private:
  std::string path_;
  std::string text_;
};

// The film's shots, in the format that `path` names. Warns if they would not be read back the same.
std::string cuts_file(const std::string& path, const Reading& reading, const std::string& film_path, Watch& watch);

}  // namespace sonoreel
