#pragma once

#include "pipeline/jobs/edit_lists.h"
#include "pipeline/score/ensemble.h"
#include "pipeline/store/input.h"
#include "stages/compose/midi_reader.h"
#include "stages/look/character.h"

namespace sonoreel {

// A score file that has been rehearsed for one film, on a stand-in. It has no faults, and its needs are known. Nothing
// has been decoded.
struct Plan {
  // Builds the elements that the job will use, so that only their needs are met.
  using Use = std::function<void(Ensemble&)>;
  static void use_audible_layers(Ensemble& ensemble) { ensemble.build_audible_layers(); }

  // Without a film, `usual_duration` stands in for its length.  Throws UsageError.
  Plan(std::optional<Input> opened, ScoreFile score_file, const EditListPaths& lists, const Watch& watch,
       Use use = use_audible_layers, double usual_duration = 10);

  std::optional<Input> input;
  ScoreFile score;
  EditListFile cuts;
  EditListFile hits;
  double duration;  // as far as it is known
  OutputSettings output;
  Needs needs;
  Performances performances;
  std::map<std::string, std::shared_ptr<const TakeFile>> locks;  // the takes that cues name, by path
  std::shared_ptr<const MidiSong> song;
  std::vector<std::string> audible_layers;
  bool plays_composed_music = false;
  // A warning for each of the command line's options that changes nothing in this score.
  std::vector<std::string> idle_options;

  const Film& film() const { return input.value().film; }
  // Every file that is read.
  std::vector<std::string> files() const;
  // Settles a style that the score leaves to the film, and rehearses again.
  void choose_style_for(const Character& film);

  std::string style_reason;  // if it was so chosen

 private:
  std::set<std::string> rehearse();
  void read_named_files(const Ensemble& rehearsal);

  Use use_;
};

}  // namespace sonoreel
