#pragma once

#include <array>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/value.h"

namespace sonoreel {

struct TakeFile;

// A score as written, with everything that it extends merged in, laid over its style. Its keys are checked when its
// ensemble is built.
class ScoreFile {
 public:
  static constexpr int kFormat = 2;
  // The settings that hold times of the film, and move with its picture.
  static constexpr std::array kTimedKeys = {"cue", "piece", "from", "to", "picture"};

  // All throw UsageError.
  static ScoreFile from_preset(std::string_view name);
  static ScoreFile from_file(const std::string& path);
  static ScoreFile from_text(std::string_view text, const Origin& origin);

  // Applies "layer.main.gain=-6". The value is TOML, or else plain text; a number picks an entry of a list.
  // `source` names where the value came from, for messages.
  void set(std::string_view assignment, const std::string& source = "--set");
  void set(const std::vector<std::string>& path, Value value, const std::string& source);

  // The same, but a setting of a layer is passed over for as long as the score has no such layer.
  void adjust(const std::vector<std::string>& path, Value value, const std::string& source);

  const Value& root() const { return root_; }
  // The name of its style: `classic`, whose manner is the default, if it has none; `auto` if the film is to choose.
  // Until it does, `classic` stands in.
  std::string style() const;
  // The same score in another.
  ScoreFile in_style(Value name) const;
  // The take that it names, whose score lies under its own; or null.
  const std::shared_ptr<const TakeFile>& take() const { return take_; }
  // Plays a take that was made from this very score, which therefore stays as it is.
  void play_music_of(const std::string& take);
  // Whether one of kTimedKeys comes from that take, and so still has the times of the take's film.
  bool inherits(const std::string& key) const { return inherited_.contains(key); }
  // Forgets its own, so that the take's stand alone.
  void leave_times_to_take();
  // Replaces all of those keys. An empty list or table is left out.
  void set_timed(const Value& timed);
  // Its cues are ordinarily added to the take's. After this they are all that there are.
  void replace_cues_of_take() { replaces_cues_ = true; }
  bool replaces_cues_of_take() const { return replaces_cues_; }

  // The score files that were read.
  std::vector<std::string> files() const;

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
  // As a take in `folder` keeps it: with no name of a style or a take, and no absolute path.
  Value resolved(const std::string& folder) const;
  // Whether text() has to leave out something that was taken away from its style, and so needs a take to be right.
  bool needs_take() const { return has_guests() && has_removals(); }
  bool has_style() const { return !style_.empty(); }

 private:
  struct Change {
    std::vector<std::string> path;
    Value value;
    bool adds_layers;
  };

  void apply_change(const Change& change);
  void assemble();
  Value ground();
  bool has_removals() const;
  bool has_guests() const;
  Value own_settings() const;

  Value written_;
  std::vector<Change> changes_;
  Value root_;
  std::vector<std::string> files_;
  std::vector<std::string> style_files_;
  std::vector<Option> options_;
  std::string style_;
  std::shared_ptr<const TakeFile> take_;
  std::set<std::string> inherited_;
  bool replaces_cues_ = false;
  bool takes_score_ = true;
};

// Each layer that names an instrument, with that instrument's settings under its own.
Value with_instruments(Value root);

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
