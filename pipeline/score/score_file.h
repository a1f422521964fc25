#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/base/value.h"

namespace sonoreel {

// A score as written, with everything that it extends merged in. Its keys are checked when its ensemble is built.
class ScoreFile {
 public:
  static constexpr int kFormat = 1;

  // All throw UsageError.
  static ScoreFile from_preset(std::string_view name);
  static ScoreFile from_file(const std::string& path);
  static ScoreFile from_text(std::string_view text, const Origin& origin);

  // Applies "layer.main.gain=-6". The value is TOML, or else plain text; a number picks an entry of a list.
  // `source` names where the value came from, for messages.
  void set(std::string_view assignment, const std::string& source = "--set");
  void set(const std::vector<std::string>& path, Value value, const std::string& source);

  const Value& root() const { return root_; }
  // The score files that were read.
  const std::vector<std::string>& files() const { return files_; }

  // The assignments that were applied as text, which is how the command line gives them.
  struct Option {
    std::string flag;
    std::vector<std::string> path;
  };
  const std::vector<Option>& options() const { return options_; }
  // Once they have been warned of.
  void forget_options() { options_.clear(); }
  // As one file that extends nothing, and gives the same sound when saved in `folder`.
  std::string text(const std::string& folder) const;

 private:
  Value read(std::string_view text, const Origin& origin, int depth);
  Value read_file(const std::string& path, int depth);

  Value root_;
  std::vector<std::string> files_;
  std::vector<Option> options_;
};

// How the command line chooses a score.
struct ScoreChoice {
  struct Assignment {
    std::string text;
    std::string flag;  // that the user typed
  };

  std::string preset = "default";
  std::string config;  // in place of the preset
  std::vector<Assignment> assignments;

  ScoreFile load() const;
};

}  // namespace sonoreel
