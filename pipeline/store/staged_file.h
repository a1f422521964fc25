#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/media/sound_file.h"

namespace sonoreel {

// An output that takes its name only when it is whole. Until then it has no name at all, so that not even a kill
// leaves anything; on file systems that cannot do that it has a hidden one, which the next attempt clears away.
class StagedFile {
 public:
  // Throws Error if the path is taken and may not be replaced, or if its folder cannot be written.
  StagedFile(const std::string& path, bool overwrite);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  const std::string& name() const { return name_; }
  // Where the file will really be, once links are followed.
  const std::string& target() const { return target_; }
  Destination destination() const;
  void write(std::string_view bytes);
  // Puts it on the disk, once it is whole. Several files can so be made safe before any is named.
  void sync();
  void commit();

 private:
  std::string hidden_name() const;
  void sweep_leftovers() const;
  void take_name();
  void clear_away();
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;
  bool overwrite_;
  int descriptor_ = -1;
  std::string temporary_;  // if it has a name for now
  std::string lock_name_;  // beside that, and locked for as long as this lives
  int lock_ = -1;
  bool synced_ = false;
};

// Throws Error if `output` is one of `inputs`, under any name.
void refuse_to_replace_inputs(const std::string& output, const std::vector<std::string>& inputs);

// Makes a folder, and takes away again what it made if that is still empty at the end.
class TentativeFolder {
 public:
  explicit TentativeFolder(const std::string& path);
  TentativeFolder(const TentativeFolder&) = delete;
  TentativeFolder& operator=(const TentativeFolder&) = delete;
  ~TentativeFolder();

  void keep() { made_.clear(); }

 private:
  std::vector<std::string> made_;  // innermost first
};

}  // namespace sonoreel
