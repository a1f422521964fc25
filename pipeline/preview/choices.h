#pragma once

#include <nlohmann/json_fwd.hpp>

#include <map>
#include <optional>

#include "pipeline/preview/controls.h"

namespace sonoreel {

// What the user has chosen on the page, on top of the command line's score.
struct Choices {
  std::string preset;                // empty for the command line's own
  std::map<KeyPath, Value> changes;  // one of no type takes the setting out
  // All the cues, pieces and the like, once the page has touched any.
  std::optional<Value> timed;
  // The path of a take whose music is played, in place of any that the command line names; empty for none.
  std::optional<std::string> take;

  // `film_style` is the one that the film chooses, once that is known. Throws UsageError if the score cannot be read.
  ScoreFile apply_to(const ScoreChoice& command_line, const std::string& film_style) const;

  // Sets or removes anything in the score but the name of a file. `root` is the score's, as it stands. Throws
  // UsageError.
  void edit(const KeyPath& path, Value value, Value root);
  // Forgets what was said of the old ensemble's elements, apart from the mix and the strokes, and says whether there
  // was any.
  bool leave_ensemble(bool keeps_own_elements);
  // Takes over the strokes that a take has moved to a new cut, so that they stay there without it.
  void adopt_strokes(const ScoreFile& given, const ScoreFile& played);
  // Has the music composed afresh, apart from what is locked. `played` is the path of the take that it came from.
  void leave_take(const std::string& played);

  nlohmann::ordered_json json() const;
  static Choices from(const nlohmann::ordered_json& json);
};

// Adds those that `names` does not have yet.
void add_layer_names(const ScoreFile& score, std::vector<std::string>& names);

}  // namespace sonoreel
